import type { OptionNeeded } from "../api/errors";
import { Field, Select } from "../ui/Field";
import { OPTIONS, type ReadOptions, ROLES, withValue } from "./options";

interface Props {
  options: ReadOptions;
  onChange: (options: ReadOptions) => void;
}

function OptionField({ name, choices, options, onChange }: Props & { name: string; choices?: string[] }) {
  const { label = name, example, choices: usual } = OPTIONS[name] ?? {};
  const value = options[name];
  const control = {
    label,
    value: typeof value === "string" ? value : "",
    onChange: (event: { target: { value: string } }) => onChange(withValue(options, name, event.target.value)),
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

function ColumnFields({ columns, options, onChange }: Props & { columns: string[] }) {
  const mapping = typeof options.columns === "object" ? options.columns : {};
  return Object.entries(ROLES).map(([role, label]) => (
    <Select
      key={role}
      label={label}
      value={mapping[role] ?? ""}
      onChange={(event) => onChange(withValue(options, "columns", withValue(mapping, role, event.target.value)))}
    >
      <option value="">–</option>
      {columns.map((column, index) => (
        <option key={index}>{column}</option>
      ))}
    </Select>
  ));
}

/** The fields for what the server could not tell from the file. */
export function NeededOption({ needs, ...props }: Props & { needs: OptionNeeded }) {
  if (needs.option !== "columns") return <OptionField name={needs.option} choices={needs.choices} {...props} />;
  return (
    <fieldset className="fields roles">
      <legend>Which column holds what? Leave out those that the file lacks.</legend>
      <ColumnFields columns={needs.columns} {...props} />
    </fieldset>
  );
}

export function AllOptions({ except = [], ...props }: Props & { except?: string[] }) {
  return (
    <div className="fields">
      {Object.keys(OPTIONS)
        .filter((name) => !except.includes(name))
        .map((name) => (
          <OptionField key={name} name={name} {...props} />
        ))}
    </div>
  );
}
