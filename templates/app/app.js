// Every page works without this. It saves a click after a drop, and follows a build.
const drop = document.querySelector("form.drop");
if (drop) {
  const input = drop.elements.files;
  drop.querySelector("button").hidden = true;
  input.addEventListener("change", () => drop.requestSubmit());
  // A file that misses the box would otherwise open in place of the page.
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    drop.classList.add("over");
  });
  document.addEventListener("dragleave", () => drop.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    drop.classList.remove("over");
    input.files = event.dataTransfer.files;
    if (input.files.length) drop.requestSubmit();
  });
}

document.addEventListener("submit", () => document.body.setAttribute("aria-busy", "true"));
window.addEventListener("pageshow", () => document.body.removeAttribute("aria-busy"));

const stages = document.querySelector(".stages");
async function follow() {
  const state = await fetch(stages.dataset.state).then((reply) => reply.json(), () => null);
  if (!state?.running) return location.reload();
  [...stages.children].forEach((stage, at) => (stage.ariaCurrent = at === state.stage ? "step" : null));
  document.getElementById("seconds").textContent = state.seconds;
  setTimeout(follow, 500);
}
if (stages) follow();
