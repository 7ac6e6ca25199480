import { Field } from "../ui/Field";
import { optionalNumber, type Values } from "../ui/form";

export interface Measuring {
  scale?: number;
  unit?: string;
  near?: number;
}

export function measuringOf(values: Values): Measuring {
  const [scale, unit, near] = [optionalNumber(values("scale")), values("unit").trim(), optionalNumber(values("near"))];
  return { ...(scale !== null && { scale }), ...(unit && { unit }), ...(near !== null && { near }) };
}

/** How the statistics measure lengths. */
export function MeasuringFields() {
  return (
    <div className="fields measuring">
      <Field label="One pixel or unit is" name="scale" type="number" min={0} step="any" placeholder="No scale" />
      <Field label="Of this unit" name="unit" placeholder="e.g. cm" maxLength={40} />
      <Field label="Near is within" name="near" type="number" min={0} step="any" placeholder="Automatic" />
    </div>
  );
}
