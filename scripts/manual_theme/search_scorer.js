// Sphinx's own scores, but a page whose title has the words comes before one that has them in a lesser heading.
var Scorer = {
  term: 5,
  partialTerm: 2,
  title: 15,
  partialTitle: 7,
  score: ([, title, , , score]) => {
    const stems = (text) => splitQuery(text.toLowerCase()).filter((word) => !stopwords.has(word)).map(new Stemmer().stemWord);
    const asked = stems(new URLSearchParams(location.search).get("q") || "");
    const inTitle = stems(title.split(" > ")[0]);
    return score + (20 * asked.filter((stem) => inTitle.includes(stem)).length) / Math.max(asked.length, 1);
  },
};
