import { Field } from "../ui/Field";
import { optionalNumber, type Values } from "../ui/form";

export interface Measuring {
  scale?: number;
  unit?: string;
  near?: number;
}

export function measuringOf(values: Values): Measuring {
  const [scale, near] = [optionalNumber(values("scale")), optionalNumber(values("near"))];
  return { ...(scale !== null && { scale, unit: values("unit") }), ...(near !== null && { near }) };
}

/** How the statistics measure lengths. */
export function MeasuringFields() {
  return (
    <div className="fields measuring">
      <Field label="One pixel or unit is" name="scale" type="number" min={0} step="any" placeholder="No scale" />
      <Field label="Of this unit" name="unit" defaultValue="cm" maxLength={40} />
      <Field label="Near is within" name="near" type="number" min={0} step="any" placeholder="Automatic" />
    </div>
  );
}
