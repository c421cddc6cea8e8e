// assets/icon.png at the size that DLNA asks for. The command's package has no such file to read.
export const ICON = { mimetype: "image/png", width: 120, height: 120, depth: 24, url: "/icon.png" };

export const ICON_BYTES = Buffer.from(
  `iVBORw0KGgoAAAANSUhEUgAAAHgAAAB4BAMAAADLSivhAAAAJFBMVEVHcEwQOTQpd2sXamIYf3ZQ0b1RzLlHuqhP0b0Pdm4Yg3o3
  r5+OGYznAAAACHRSTlMAHlyV3d/FkPbFdtgAAAGTSURBVFjD7dk9TsNAEIbhDbmABVRUSNBQQ8MRQgUUUMMJIm6AJZuVfIK5AYEL
  IHM5DCSOjf925qWKdstIj3b9E+/sN87VY//8Surx6vvH3VPiumN2shKZxt5nXT67EAnD3t8m43YU+/u2PhUN9o9NeyA67JeNRS+0
  ON8u/FC02D+MTDyJs2R44km8mbpv4mmc/+K5WPD6hp/ZcDq46gD887R6Vx2A/XGFj6z4psKXVpwOXXIIrt6TPbHi6qLndrwcuF9B
  +Lr/FQnDzwM3OwinBL+4hR3nbmXHmRM79juPiw87LsWOS7HjyprxtzXi4k3MuFi/wRa8sRZcWwP+3P7r1Lhs/KTFTavFLavEbavC
  xd8PlAJ3rAK/dz+M4bhnRBxxxBFHHPF/bzdoo2NbLNvcYVnBChpWSrEijpWPrHBlJTMr1tkxAR5Q2NGIHcrYcXCXzs8ocEBRBwpZ
  ULyDgiUUaaEwDcV4KEBE0SULTVFci4JiFFGzcBzF8qghwFoRqAnC2i+o8cNaTqzZhdpsrMFnai1+ASNYNZ6JV52gAAAAAElFTkSu
  QmCC`,
  "base64",
);
