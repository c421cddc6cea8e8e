export const REQUEST_CHANNEL = "joynery:request";
export const EVENT_CHANNEL = "joynery:event";
