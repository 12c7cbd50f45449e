"use strict";
// The page is whole without this. It adds tooltips, and ties each event's mark to its rows in the list and the table.
const tip = document.getElementById("tip");

function showTip(target, x, y) {
  const described = target.closest("[aria-label]");
  tip.hidden = !described;
  if (described) {
    tip.textContent = described.getAttribute("aria-label");
    // At the left edge first, so that its width is not that of the room left where it last was.
    tip.style.left = "0";
    const room = document.documentElement;
    const fitsBelow = y + 18 + tip.offsetHeight <= room.clientHeight;
    tip.style.top = Math.max(0, fitsBelow ? y + 18 : y - 12 - tip.offsetHeight) + "px";
    tip.style.left = Math.max(0, Math.min(x + 12, room.clientWidth - tip.offsetWidth - 8)) + "px";
  }
}

function sameEvent(target, kind = "") {
  const index = target.closest("[data-event]")?.dataset.event;
  return index ? document.querySelectorAll(`${kind}[data-event="${index}"]`) : [];
}

function light(target) {
  document.querySelectorAll(".lit").forEach(element => element.classList.remove("lit"));
  sameEvent(target).forEach(element => element.classList.add("lit"));
}

// Scrolls a chart, and not the page, as little as brings the mark well into view.
function reveal(mark) {
  const chart = mark.closest(".chart");
  const frame = chart.getBoundingClientRect();
  const shape = mark.firstElementChild.getBoundingClientRect();
  const corner = chart.querySelector(".corner").getBoundingClientRect();
  if (shape.left < corner.right || shape.left + 30 > frame.right) {
    chart.scrollLeft += shape.left - (corner.right + frame.right) / 2;
  }
  if (shape.top < corner.bottom || shape.bottom + 20 > frame.bottom) {
    chart.scrollTop += shape.top - (corner.bottom + frame.bottom) / 2;
  }
}

function goTo(target) {
  const marks = target.closest("li, tr") ? sameEvent(target, ".mark") : [];
  marks.forEach(reveal);
  marks[0]?.closest(".chart").scrollIntoView({block: "nearest"});
}

document.addEventListener("mouseover", event => light(event.target));
document.addEventListener("mousemove", event => showTip(event.target, event.clientX, event.clientY));
document.addEventListener("click", event => goTo(event.target));
document.addEventListener("focusin", event => {
  if (event.target.matches(":focus-visible")) {
    const box = event.target.getBoundingClientRect();
    light(event.target);
    showTip(event.target, box.left, box.bottom - 12);
  }
});
document.addEventListener("keydown", event => {
  if (event.key === "Enter") {
    goTo(event.target);
  } else if (event.key === "Escape") {
    tip.hidden = true;
  }
});

for (const chart of document.querySelectorAll(".chart")) {
  const first = chart.querySelector(".mark.fault") ?? chart.querySelector(".mark.failure");
  if (first) {
    reveal(first);
  }
}
