// The page works as plain forms. This only saves the reload, and keeps what is being typed.
let queue = Promise.resolve();

function load(url, options) {
  queue = queue.then(async () => {
    const offline = document.getElementById("offline");
    try {
      const response = await fetch(url, options);
      const before = newestAlert();
      if (response.ok) update(new DOMParser().parseFromString(await response.text(), "text/html"));
      const frame = document.getElementById("console");
      if (newestAlert() !== before) frame.src = newestAlert();
      else if (options) frame.contentWindow.location.replace(frame.contentWindow.location.pathname + frame.contentWindow.location.search);
      offline.hidden = true;
    } catch {
      offline.hidden = false;
    }
  });
}

function newestAlert() {
  return document.querySelector("#newest a:last-child")?.href;
}

function update(fresh) {
  for (const region of document.querySelectorAll("[data-live]")) {
    const wanted = [...fresh.getElementById(region.id).children];
    const shown = [...region.children];
    const same = wanted.findIndex((child, index) => !child.isEqualNode(shown[index]));
    if (same === -1 && wanted.length === shown.length) continue;
    // Only what changed is replaced, so that a screen reader announces new messages and not the whole chat.
    const from = same === -1 ? wanted.length : same;
    shown.slice(from).forEach((child) => child.remove());
    region.append(...wanted.slice(from));
    const screen = region.closest(".screen");
    if (screen) screen.scrollTop = 0; // it is laid out from the bottom
  }
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  const body = new URLSearchParams(new FormData(form, event.submitter));
  form.closest(".keys")?.closest(".screen").focus();
  form.reset();
  load(form.getAttribute("action"), { method: "POST", body });
});

setInterval(() => document.hidden || load("/"), 3000);
