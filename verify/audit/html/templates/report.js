const filter = document.getElementById("filter");
const claims = [...document.querySelectorAll(".claim")];

function applyFilter() {
  const { verdict, section, shown } = filter.elements;
  const allows = (choice, value) => !choice.value || choice.value === value;
  for (const claim of claims) {
    claim.hidden = !(allows(verdict, claim.dataset.verdict) && allows(section, claim.dataset.section));
  }
  shown.value = `${claims.filter((claim) => !claim.hidden).length} of ${claims.length} shown`;
}

filter.hidden = false;
filter.addEventListener("change", applyFilter);
applyFilter();

// A link must reach its claim even when the filter hides it.
document.addEventListener("click", (event) => {
  const address = event.target.closest("a")?.getAttribute("href");
  const target = address && document.getElementById(address.slice(1));
  if (target?.closest(".claim")?.hidden) {
    filter.reset();
    applyFilter();
  }
  target?.closest("details")?.setAttribute("open", "");
});

// Open every folded section before printing, since a printed page cannot be clicked.
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((section) => (section.open = true)));

for (const node of document.querySelectorAll(".graph a")) {
  const edges = node.closest("svg").querySelectorAll(`[data-ends~="${node.dataset.id}"]`);
  for (const [name, on] of [["mouseenter", true], ["focus", true], ["mouseleave", false], ["blur", false]]) {
    node.addEventListener(name, () => edges.forEach((edge) => edge.classList.toggle("traced", on)));
  }
}
