// The API's messages carry the id of their connection, so that a reloaded page gets no answer that was for the last.
export const CONNECT_CHANNEL = "joynery:connect";
export const API_CHANNEL = "joynery:api";
export const LOST_CHANNEL = "joynery:lost";
/** For all that the shell itself tells the page. */
export const MENU_CHANNEL = "joynery:menu";
export const FOLDER_CHANNEL = "joynery:folder";
export const PREFERENCES_CHANNEL = "joynery:preferences";
export const PLAYER_CHANNEL = "joynery:player";
