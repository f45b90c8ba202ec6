// What the browser remembers for the app. It may refuse, and then nothing is remembered.

export function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(`exerfront.${key}`));
  } catch {
    return null;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(`exerfront.${key}`, JSON.stringify(value));
  } catch {
    // The app works without.
  }
}
