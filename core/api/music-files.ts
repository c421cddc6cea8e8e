// What a file chooser offers, and what a page takes from a folder. It runs in a page as well as in Node.
export { hasAudioName, hasCoverName, isPassedOver, MUSIC_EXTENSIONS } from "../audio/playlists/names.ts";
