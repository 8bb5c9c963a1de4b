export const PROJECTOR_TOPICS = [];
