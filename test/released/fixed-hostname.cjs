// A simulated device derives its ids from the computer's name. Preloading this makes them the same everywhere.
process.getBuiltinModule("node:os").hostname = () => "example";
process.getBuiltinModule("node:module").syncBuiltinESMExports();
