// Finding parcels from what a reader types: "AB 12", "ab0012", "section AB n° 12", "91216 AB 12", or a full id.

const FILLERS = /\b(SECTION|PARCELLE|PARCEL|COMMUNE|NUM[EÉ]RO|NUMBER)\b|\bN\s*[°º]/g;

// Runs of letters and of digits, without the zeros that pad them.
function tokensOf(text) {
  const runs = text.toUpperCase().replace(FILLERS, " ").match(/\p{L}+|\d+/gu) || [];
  return runs.map((run) => run.replace(/^0+/, "")).filter(Boolean);
}

function endsWith(tokens, end) {
  return end.length > 0 && end.every((token, place) => token === tokens[tokens.length - end.length + place]);
}

function search(parcels, text) {
  const compact = text.toUpperCase().replace(/[^0-9A-Z]/g, "");
  const exact = parcels.filter((parcel) => parcel.id && parcel.id === compact);
  const tokens = tokensOf(text);
  if (exact.length || !tokens.length) return exact;
  const typed = tokens.join(" ");
  const found = parcels.filter((parcel) => {
    const own = (parcel.tokens ??= tokensOf(parcel.name));
    if (tokens.length === 1) return own.includes(tokens[0]);
    if (!endsWith(tokens, own)) return false;
    // What comes before the section is the commune, the prefix of a former commune, or both.
    const [commune, prefix] = [parcel.commune, parcel.id.slice(5, 8)];
    return ["", commune, prefix, `${commune} ${prefix}`, commune + prefix].some(
      (start) => [...tokensOf(start), ...own].join(" ") === typed,
    );
  });
  const order = new Intl.Collator("en", { numeric: true });
  return found.sort((a, b) => order.compare(a.name, b.name) || order.compare(a.link, b.link));
}
