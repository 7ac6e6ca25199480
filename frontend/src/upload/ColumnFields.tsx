import { Select } from "../ui/Field";
import { type Mapping, ROLES } from "./options";

const AUTOMATIC = "automatic";
/** A table has one clock, so choosing either of these leaves out the other. */
const RIVALS: Record<string, string> = { frame: "seconds", seconds: "frame" };

interface Props {
  names: string[];
  mapping: Mapping;
  /** Whether a role can be left to the server, because what it would recognise is not known yet. */
  automatic: boolean;
  onChange: (mapping: Mapping) => void;
}

/** Columns go by number, since two can share a name and some have none. */
export function ColumnFields({ names, mapping, automatic, onChange }: Props) {
  const choose = (role: string, column: string) => {
    const rival = Number(column) ? RIVALS[role] : undefined;
    const chosen = Object.entries({ ...mapping, [role]: column, ...(rival && { [rival]: "" }) });
    onChange(Object.fromEntries(chosen.filter(([, value]) => value !== AUTOMATIC)));
  };
  return (
    <fieldset className="fields roles">
      <legend>Which column holds what? “–” is none.</legend>
      {Object.entries(ROLES).map(([role, label]) => (
        <Select
          key={role}
          label={label}
          value={mapping[role] ?? AUTOMATIC}
          onChange={(event) => choose(role, event.target.value)}
        >
          {automatic && <option value={AUTOMATIC}>Automatic</option>}
          <option value="">–</option>
          {names.map((name, index) => (
            <option key={index} value={index + 1}>
              {name || `Column ${index + 1}`}
            </option>
          ))}
        </Select>
      ))}
    </fieldset>
  );
}
