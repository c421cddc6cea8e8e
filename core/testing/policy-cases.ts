// Policies, with what alljoyn-daemon (master, built with its policy database) refused under each.
// A service runs as daemon:daemon, and owns org.example.peer. The attempts are:
//   bus     nobody:nogroup calls the router
//   own     nobody asks for the name com.example.App
//   call    nobody calls my_ping of org.alljoyn.alljoyn_test, at /org/alljoyn/alljoyn_test of the service
//   unique  the same, by the service's unique name
//   error   nobody calls a method that the service lacks, and awaits its error
//   peer    daemon calls my_ping
export const ATTEMPTS = ["bus", "own", "call", "unique", "error", "peer"] as const;

const policy = (scope: string) => (rules: string) => `<policy ${scope}>${rules}</policy>`;
const byDefault = policy('context="default"');
const mandatory = policy('context="mandatory"');
const forNobody = policy('user="nobody"');
const forGroup = policy('group="nogroup"');
const forService = policy('user="daemon"');
const deny = (attributes: string): string => byDefault(`<deny ${attributes}/>`);
const DENY_PING = '<deny send_member="my_ping"/>';
const ALLOW_PING = '<allow send_member="my_ping"/>';

export const POLICY_CASES: readonly (readonly [policy: string, refused: string])[] = [
  ["", ""],
  [deny('user="nobody"'), "bus own call unique error"],
  [byDefault('<deny user="*"/><allow group="nogroup"/>'), "peer"],
  [deny('user="nobody" group="daemon"'), ""],
  [deny('own="*"') + forService('<allow own="*"/>'), "own"],
  [byDefault('<deny own="*"/><allow own_prefix="com.example"/>'), ""],
  [byDefault('<deny own="com.example"/><deny own_prefix="com.exam"/><deny own_prefix="com."/>'), ""],
  [deny('own_prefix="com.example.App"'), "own"],

  [deny('send_type="method_call"'), "bus own call unique error peer"],
  [
    byDefault('<deny send_type="method_call"/><allow send_destination="org.alljoyn.Bus"/>'),
    "call unique error peer",
  ],
  [deny('send_type="method_return"'), "call unique peer"],
  [deny('send_destination="org.example.peer"'), "call unique error peer"],
  [deny('receive_sender="org.example.peer" receive_type="error"'), "error"],
  [deny('send_error="org.alljoyn.Bus.ER_BUS_OBJECT_NO_SUCH_MEMBER"'), "error"],
  [deny('receive_interface="org.alljoyn.alljoyn_test"'), "call unique error peer"],
  [deny('receive_interface="org.freedesktop.DBus"'), ""],
  [forNobody('<deny receive_sender="org.freedesktop.DBus"/>'), "bus own"],
  [forNobody('<deny receive_member="*"/>'), "bus own call unique error"],
  [deny('send_path="/org/alljoyn/alljoyn_test" send_member="my_ping"'), "call unique peer"],
  [deny('receive_path_prefix="/org/alljoyn"'), "call unique error peer"],
  [byDefault('<deny send_path_prefix="/org/all"/><deny send_path_prefix="/"/><deny send_path=""/>'), ""],
  [forNobody('<deny send_user="daemon"/>'), "call unique error"],
  [forNobody('<deny send_user="root"/>'), "bus own"],
  [forService('<deny receive_group="nogroup"/>'), "call unique error"],
  [deny('send_same_user="false"'), "bus own call unique error"],
  [deny('receive_same_user="true"'), "peer"],
  [deny('send_user="daemon" send_same_user="true"'), "call unique error peer"],
  [deny('send_user="no-such-user"'), ""],

  [byDefault(DENY_PING) + byDefault(ALLOW_PING), ""],
  [forGroup(ALLOW_PING) + byDefault(DENY_PING), "peer"],
  [forNobody(DENY_PING) + forGroup(ALLOW_PING), "call unique"],
  [mandatory(DENY_PING) + forNobody(ALLOW_PING), "call unique peer"],
  [mandatory(ALLOW_PING) + forService('<deny receive_member="my_ping"/>'), "call unique peer"],
];
