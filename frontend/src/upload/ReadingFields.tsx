/** The one form for how a file is read, before its upload and after. */
import type { OptionNeeded } from "../api/errors";
import type { Video } from "../api/types";
import { Field, Select } from "../ui/Field";
import { ColumnFields } from "./ColumnFields";
import { asText, type Mapping, mappingOf, OPTIONS, type ReadOptions, ROLES } from "./options";

interface Options {
  options: ReadOptions;
  onChange: (options: ReadOptions) => void;
}

function OptionField({ name, choices, options, onChange }: Options & { name: string; choices?: string[] }) {
  const { label = name, example, choices: usual } = OPTIONS[name] ?? {};
  const control = {
    label,
    name,
    value: asText(name, options[name]),
    onChange: (event: { target: { value: string } }) => onChange({ ...options, [name]: event.target.value }),
  };
  const offered = choices?.length ? choices : usual;
  if (!offered) return <Field placeholder={example && `e.g. ${example}`} {...control} />;
  return (
    <Select {...control}>
      <option value="">{choices ? "Choose…" : "Automatic"}</option>
      {offered.map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </Select>
  );
}

function Columns({ asked, report, options, onChange }: Options & { asked?: string[]; report?: Video["report"] }) {
  const given = (options.columns ?? {}) as Mapping;
  if (report?.columns.length) {
    // Once one role is changed, all are sent, and the format with them: what is on screen is then what is read.
    const whole = Object.keys(ROLES).every((role) => /^\d*$/.test(given[role] ?? "none"));
    return (
      <ColumnFields
        names={report.columns.map(({ name }) => name)}
        mapping={whole ? given : mappingOf(report.columns)}
        automatic={false}
        onChange={(columns) => onChange({ ...options, format: report.format, columns })}
      />
    );
  }
  if (!asked) return null;
  return (
    <ColumnFields names={asked} mapping={given} automatic onChange={(columns) => onChange({ ...options, columns })} />
  );
}

interface Props extends Options {
  /** What the server has said that it cannot tell from the file. */
  needed: OptionNeeded[];
  /** How the file was last read, if it has been. */
  report?: Video["report"];
}

export function ReadingFields({ needed, report, ...props }: Props) {
  const asked = new Map(needed.map((needs) => [needs.option, needs]));
  const rest = Object.keys(OPTIONS).filter((name) => !asked.has(name));
  return (
    <>
      <Columns asked={asked.get("columns")?.columns} report={report} {...props} />
      {[...asked.values()].map(
        ({ option, choices }) =>
          option !== "columns" && <OptionField key={option} name={option} choices={choices} {...props} />,
      )}
      <details open={report !== undefined}>
        <summary>Reading options</summary>
        <div className="fields">
          {rest.map((name) => (
            <OptionField key={name} name={name} {...props} />
          ))}
        </div>
      </details>
    </>
  );
}
