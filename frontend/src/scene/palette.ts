const DARK_BLUE = "#0072b2";

/** Okabe and Ito's colour-blind-safe set, with light grey in place of black. */
const TRACK_COLOURS = ["#e69f00", "#56b4e9", "#009e73", "#f0e442", "#cc79a7", DARK_BLUE, "#d55e00", "#b4bbc8"];

export const CLUTTER = "#8b93a5";
export const PICKED = "#ffffff";
export const MARK = { A: "#ffb224", B: "#4cc2ff" };

/** The colour of text on a mark: dark, but for the one dark blue. */
export function inkOn(colour: string): string {
  return colour === DARK_BLUE ? "#ffffff" : "#12151c";
}

const GOLDEN_ANGLE = 137.5;

/** `index` is the server's choice, which no neighbour shares. Beyond the set, hues go round the wheel. */
export function trackColour(track: number, index = (track - 1) % TRACK_COLOURS.length): string {
  if (!track) return CLUTTER;
  return TRACK_COLOURS[index] ?? `hsl(${(index * GOLDEN_ANGLE + 250) % 360} 85% ${index % 2 ? 68 : 78}%)`;
}

/** A colour of the current theme, for canvases. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
