// The slider, the choice of heights and the details on hover. Every drawing is already in the page.
"use strict";

const viewer = document.getElementById("viewer");
const details = document.getElementById("details");
const all = (selector, within = viewer) => [...within.querySelectorAll(selector)];

function forget() {
  details.hidden = true;
  for (const element of all(".picking, .near")) element.classList.remove("picking", "near");
}

function show() {
  forget();
  const chosen = Math.max(0, all("[type=radio]").findIndex((choice) => choice.checked));
  const time = Number(viewer.querySelector("[type=range]")?.value ?? 0);
  all(".view").forEach((view, height) => {
    view.hidden = height !== chosen;
    const stages = all(".stage", view);
    stages.forEach((stage, place) => (stage.hidden = place !== time));
    viewer.querySelector("output").textContent = stages[time].dataset.moment;
  });
}

function pick({ target: node }) {
  if (!node.matches(".nodes circle")) return;
  const drawing = node.closest("svg");
  const nodes = all(".nodes circle", drawing);
  const picked = nodes.indexOf(node);
  drawing.classList.add("picking");
  node.classList.add("near");
  for (const link of all(".links path", drawing)) {
    const ends = link.dataset.ends.split(" ").map(Number);
    if (!ends.includes(picked)) continue;
    for (const element of [link, nodes[ends[0]], nodes[ends[1]]]) element.classList.add("near");
  }
  details.textContent = node.getAttribute("aria-label");
  details.hidden = false;
  const box = node.getBoundingClientRect();
  const fitsRight = box.right + 10 + details.offsetWidth < innerWidth;
  const left = fitsRight ? box.right + 10 : box.left - 10 - details.offsetWidth;
  details.style.left = `${Math.max(0, left)}px`;
  details.style.top = `${Math.max(0, Math.min(box.top, innerHeight - details.offsetHeight))}px`;
}

if (viewer) {
  // The browser's own tooltip would cover ours.
  for (const title of all(".nodes title")) {
    title.parentNode.setAttribute("aria-label", title.textContent);
    title.remove();
  }
  viewer.addEventListener("input", show);
  viewer.addEventListener("pointerover", pick);
  viewer.addEventListener("pointerout", forget);
}
