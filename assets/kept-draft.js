// A draft in the browser's storage. A tab keeps its own; a new tab starts from the one edited last.
window.sedcore.keptDraft = (key) => ({
  read() {
    try {
      return JSON.parse(sessionStorage.getItem(key) || localStorage.getItem(key));
    } catch {
      return null;
    }
  },
  // Whether there was room for it.
  write(content) {
    try {
      const text = JSON.stringify(content);
      for (const storage of [sessionStorage, localStorage]) storage.setItem(key, text);
      return true;
    } catch {
      return false;
    }
  },
});
