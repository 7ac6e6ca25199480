import type { LucideIcon } from "lucide-react";
import { type DragEvent, useState } from "react";
import { droppedFiles } from "./dropped";
import { fileSize } from "./format";

interface Props {
  icon: LucideIcon;
  label: string;
  hint: string;
  file: File | undefined;
  multiple?: boolean;
  onFiles: (files: File[]) => void;
}

export function FileDrop({ icon: Icon, label, hint, file, multiple, onFiles }: Props) {
  const [over, setOver] = useState(false);
  const hover = (event: DragEvent) => {
    event.preventDefault();
    setOver(event.type === "dragover");
  };
  const drop = (event: DragEvent) => {
    hover(event);
    void droppedFiles(event.dataTransfer).then(onFiles);
  };
  return (
    <label
      className={`drop ${over ? "over" : ""} ${file ? "filled" : ""}`}
      onDragOver={hover}
      onDragLeave={hover}
      onDrop={drop}
    >
      <Icon />
      <strong>{label}</strong>
      <span className="muted small">{file ? `${file.name} · ${fileSize(file.size)}` : hint}</span>
      <input
        type="file"
        className="unseen"
        multiple={multiple}
        onChange={(event) => onFiles([...(event.target.files ?? [])])}
      />
    </label>
  );
}
