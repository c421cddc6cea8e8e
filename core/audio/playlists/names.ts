// What a file's name says about it.

const AUDIO_EXTENSIONS = (
  "aac ac3 aif aifc aiff alac amr ape au caf dff dsf dts flac m4a m4b mka mp1 mp2 mp3 mpa mpc oga ogg opus rf64 spx " +
  "tak tta w64 wav wave weba wma wv"
).split(" ");
const PLAYLIST_EXTENSIONS = ["m3u", "m3u8", "pls"];
export const MUSIC_EXTENSIONS = [...AUDIO_EXTENSIONS, ...PLAYLIST_EXTENSIONS];

/** The best first. */
export const COVER_NAMES = ["cover", "folder", "front"].flatMap((name) =>
  ["jpg", "jpeg", "png", "webp", "gif"].map((extension) => `${name}.${extension}`),
);

const endingIn = (extensions: readonly string[]): RegExp => new RegExp(`\\.(${extensions.join("|")})$`, "i");
const AUDIO = endingIn(AUDIO_EXTENSIONS);
const PLAYLIST = endingIn(PLAYLIST_EXTENSIONS);
const ANY_EXTENSION = /\.[\w!~-]{1,12}$/;
/** A dot before a dot or a digit starts a title, such as "...And Justice for All" or ".38 Special". */
const HIDDEN = /^\.(?![.\d])/;
const SYSTEM_FOLDER =
  /^(\$RECYCLE\.BIN|System Volume Information|lost\+found|__MACOSX|@eaDir|@Recycle|#recycle|#snapshot)$/i;

/** Hidden files, and the folders that Windows, Linux, macOS's archives and network drives keep for themselves. */
export const isPassedOver = (name: string): boolean => HIDDEN.test(name) || SYSTEM_FOLDER.test(name);

export const hasAudioName = (name: string): boolean => AUDIO.test(name);

/** Only its content can tell. */
export const hasUnclearName = (name: string): boolean => !ANY_EXTENSION.test(name);

export const hasPlaylistName = (name: string): boolean => PLAYLIST.test(name);

export const hasCoverName = (name: string): boolean => COVER_NAMES.includes(name.toLowerCase());
