// Searches the generator's index for the words in the address, and lists the sections that have them.
(async () => {
  const MOST_RESULTS = 30;
  const EXCERPT_BEFORE = 60;
  const EXCERPT_LENGTH = 220;
  const typed = new URLSearchParams(location.search).get("q") ?? "";
  const status = document.getElementById("search-status");
  document.querySelector("[name=q]").value = typed;

  const { docs } = await (await fetch("search/search_index.json")).json();
  const entries = new Map(docs.map((entry) => [entry.location, entry]));
  const pageOf = (section) => entries.get(section.location.split("#")[0]);
  const index = lunr(function () {
    this.ref("location");
    this.field("title", { boost: 5 });
    this.field("text");
    this.metadataWhitelist = ["position"];
    docs.filter((entry) => entry !== pageOf(entry)).forEach((section) => this.add(section));
  });

  // Not lunr's query language, in which "22:00" and "+20 %" are errors.
  const words = lunr.tokenizer(typed).map(lunr.trimmer).filter(lunr.stopWordFilter).map(String).filter(Boolean);
  const { presence, wildcard } = lunr.Query;
  // Every word; failing that, words that start so; failing that, any word.
  const ways = [{ presence: presence.REQUIRED }, { presence: presence.REQUIRED, wildcard: wildcard.TRAILING }, {}];
  const matches = words.length ? ways.map((way) => index.query((query) => query.term(words, way))) : [];
  const found = matches.find((sections) => sections.length) ?? [];

  function excerpt(text, metadata) {
    const first = Object.values(metadata).find((match) => match.text)?.text.position[0][0] ?? 0;
    const start = text.lastIndexOf(" ", first - EXCERPT_BEFORE) + 1;
    const end = text.indexOf(" ", start + EXCERPT_LENGTH);
    return (start ? "… " : "") + (end < 0 ? text.slice(start) : `${text.slice(start, end)} …`);
  }

  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  for (const { ref, matchData } of found.slice(0, MOST_RESULTS)) {
    const section = entries.get(ref);
    const title = [...new Set([pageOf(section).title, section.title])].join(" › ");
    const item = element("li");
    item.append(element("a", { href: ref, textContent: title }), element("p", { textContent: excerpt(section.text, matchData.metadata) }));
    document.getElementById("search-results").append(item);
  }
  status.textContent = found.length ? `The best matches for “${typed}”:` : `Nothing matches “${typed}”.`;
})();
