// Elements are only ever built here, from nodes and strings, so that a user's text is never read as markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const chip = (text, onclick, className = "chip") => make("button", { type: "button", className, onclick }, text);

export const badge = (text, style = text) => make("span", { className: `badge ${style}` }, text);

/** A short line in one of the styles of symbols.css. */
export function swatch(style) {
  const [svg, line] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("class", "swatch");
  line.setAttribute("class", `line ${style}`);
  line.setAttribute("d", "M0 8h32");
  svg.append(line);
  return svg;
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
