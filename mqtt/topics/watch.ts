export const WATCH_TOPICS = [];
