import type { Video } from "../api/types";
import { count } from "../ui/format";
import { Notice } from "../ui/states";

const GEOMETRY: Record<string, string> = { points: "points", points3d: "points in 3D", boxes: "boxes", poses: "poses" };

/** What was understood of the uploaded file. */
export function Report({ video: { report, filename } }: { video: Video }) {
  const facts = {
    File: filename,
    Format: report.format_name,
    Detections: `${report.detections.toLocaleString("en")} ${GEOMETRY[report.geometry] ?? report.geometry}`,
    Frames: `${report.frame_range.join(" to ")}, ${report.frames.toLocaleString("en")} with detections`,
    Units: report.units,
    Keypoints: report.keypoints,
    Identities: report.identities && `${report.identities} in the file`,
  };
  return (
    <>
      <dl className="facts">
        {Object.entries(facts)
          .filter(([, value]) => value)
          .flatMap(([name, value]) => [<dt key={name}>{name}</dt>, <dd key={`${name}=`}>{value}</dd>])}
      </dl>
      {report.left_out.map((part) => (
        <Notice key={part.reason} tone="warn">
          Left out {count(part.count, "row")}: {part.reason}
        </Notice>
      ))}
      {report.notes.map((note) => (
        <Notice key={note} tone="plain">
          {note}
        </Notice>
      ))}
    </>
  );
}
