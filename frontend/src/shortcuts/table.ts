/** Every keyboard shortcut. The handlers, the buttons' hints and the help all read this table. */

export type Group = "Answer" | "Review" | "Edit" | "Player";

/** What only some videos have. */
export type Feature = "divisions" | "channels" | "slices";

interface Shortcut {
  group: Group;
  /** Values of `KeyboardEvent.key`, letters in lower case. The first is the one shown. */
  keys: readonly [string, ...string[]];
  label: string;
  /** Whether holding the key repeats it. An answer never does. */
  repeats?: true;
  needs?: Feature;
}

const table = {
  same: { group: "Answer", keys: ["s"], label: "Same" },
  different: { group: "Answer", keys: ["d"], label: "Different" },
  descendant: { group: "Answer", keys: ["f"], label: "Descendant", needs: "divisions" },
  unsure: { group: "Answer", keys: ["c"], label: "Can’t tell" },
  a_not_object: { group: "Answer", keys: ["1"], label: "A is not an object" },
  b_not_object: { group: "Answer", keys: ["2"], label: "B is not an object" },
  undo: { group: "Answer", keys: ["u", "Control+z"], label: "Undo" },
  history: { group: "Answer", keys: ["h"], label: "History" },
  showA: { group: "Answer", keys: ["a"], label: "Stop the clip at A" },
  showB: { group: "Answer", keys: ["b"], label: "Stop the clip at B" },
  replay: { group: "Answer", keys: ["r"], label: "Play again from A" },
  whole: { group: "Answer", keys: ["w"], label: "Whole frame" },

  nextDoubt: { group: "Review", keys: ["n"], label: "Next doubt" },
  previousDoubt: { group: "Review", keys: ["p"], label: "Previous doubt" },
  goTo: { group: "Review", keys: ["g"], label: "Go to a frame or time" },
  reviewHistory: { group: "Review", keys: ["h"], label: "History" },
  undoPicked: { group: "Review", keys: ["u", "Control+z"], label: "Undo" },
  pickNext: { group: "Review", keys: ["k"], label: "Pick the next detection in this frame" },
  keepPick: { group: "Review", keys: ["j"], label: "Keep that pick and start another" },
  clearPicks: { group: "Review", keys: ["Escape"], label: "Clear the picks" },
  trails: { group: "Review", keys: ["t"], label: "Trails" },

  swap: { group: "Edit", keys: ["x"], label: "Swap the two picked tracks" },
  join: { group: "Edit", keys: ["f"], label: "Join the two picked tracks" },
  pickedSame: { group: "Edit", keys: ["s"], label: "Picked two are the same" },
  pickedDifferent: { group: "Edit", keys: ["d"], label: "Picked two are different" },
  pickedDescendant: { group: "Edit", keys: ["b"], label: "The later pick descends from the other", needs: "divisions" },
  parent: { group: "Edit", keys: ["y"], label: "Make the picks mother and daughter", needs: "divisions" },
  orphan: {
    group: "Edit",
    keys: ["Shift+Delete", "Shift+Backspace"],
    label: "Detach from its mother",
    needs: "divisions",
  },
  split: { group: "Edit", keys: ["c"], label: "Split the track at this frame" },
  end: { group: "Edit", keys: ["q"], label: "End the track at this frame" },
  give: { group: "Edit", keys: ["v"], label: "Give to another track" },
  remove: { group: "Edit", keys: ["Delete", "Backspace"], label: "Remove" },
  restore: { group: "Edit", keys: ["r"], label: "Restore what was removed" },
  lock: { group: "Edit", keys: ["l"], label: "Lock what you have watched" },
  name: { group: "Edit", keys: ["a"], label: "Name the animal" },
  range: { group: "Edit", keys: ["i"], label: "Edit a range that starts or ends here" },
  wholeTrack: { group: "Edit", keys: ["w"], label: "Edit the whole track" },

  play: { group: "Player", keys: [" "], label: "Play or pause" },
  back: { group: "Player", keys: ["ArrowLeft", ","], label: "Back one frame", repeats: true },
  forward: { group: "Player", keys: ["ArrowRight", "."], label: "Forward one frame", repeats: true },
  farBack: { group: "Player", keys: ["Shift+ArrowLeft"], label: "Back ten frames", repeats: true },
  farForward: { group: "Player", keys: ["Shift+ArrowRight"], label: "Forward ten frames", repeats: true },
  slower: { group: "Player", keys: ["ArrowDown"], label: "Slower" },
  faster: { group: "Player", keys: ["ArrowUp"], label: "Faster" },
  zoomIn: { group: "Player", keys: ["+", "="], label: "Zoom in", repeats: true },
  zoomOut: { group: "Player", keys: ["-"], label: "Zoom out", repeats: true },
  zoomReset: { group: "Player", keys: ["0"], label: "Reset the view" },
  contrast: { group: "Player", keys: ["e"], label: "Enhance contrast" },
  marks: { group: "Player", keys: ["m"], label: "Hide or show the marks" },
  channel: { group: "Player", keys: ["o"], label: "Another channel", needs: "channels" },
  shallower: { group: "Player", keys: ["[", "PageUp"], label: "Up one slice", needs: "slices", repeats: true },
  deeper: { group: "Player", keys: ["]", "PageDown"], label: "Down one slice", needs: "slices", repeats: true },
  depthReset: { group: "Player", keys: ["z"], label: "Reset the slices", needs: "slices" },
  help: { group: "Player", keys: ["?"], label: "Help" },
} as const satisfies Record<string, Shortcut>;

export type Action = keyof typeof table;
export const SHORTCUTS: Record<Action, Shortcut> = table;

type Press = Pick<KeyboardEvent, "key" | "code" | "ctrlKey" | "metaKey" | "altKey" | "shiftKey" | "repeat">;

function keyName(press: Press): string {
  // On a layout without Latin letters, the key in the letter's place stands for it.
  const foreign = /^\p{L}$/u.test(press.key) && !/^[a-z]$/i.test(press.key) && press.code.startsWith("Key");
  const key = foreign ? press.code.slice(3) : press.key;
  const name = key.length === 1 ? key.toLowerCase() : key;
  if (press.ctrlKey || press.metaKey) return press.shiftKey ? "" : `Control+${name}`;
  return press.shiftKey && key.length > 1 ? `Shift+${name}` : name;
}

export function matches(action: Action, press: Press): boolean {
  const { keys, repeats } = SHORTCUTS[action];
  return !press.altKey && (!press.repeat || repeats === true) && keys.includes(keyName(press));
}

const SIGNS: Record<string, string> = {
  " ": "Space",
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  Escape: "Esc",
  Delete: "Del",
};

/** The key as it is printed on a keyboard. */
export function keyCap(action: Action): string {
  const parts = SHORTCUTS[action].keys[0].split(/\+(?=.)/);
  return parts.map((part) => SIGNS[part] ?? (part.length === 1 ? part.toUpperCase() : part)).join(" ");
}

export function hint(action: Action): string {
  return `${SHORTCUTS[action].label} (${keyCap(action)})`;
}
