import type { LucideIcon } from "lucide-react";
import { type DragEvent, useState } from "react";
import { fileSize } from "./format";

interface Props {
  icon: LucideIcon;
  label: string;
  hint: string;
  file: File | undefined;
  onFiles: (files: File[]) => void;
}

export function FileDrop({ icon: Icon, label, hint, file, onFiles }: Props) {
  const [over, setOver] = useState(false);
  const hover = (event: DragEvent) => {
    event.preventDefault();
    setOver(event.type === "dragover");
  };
  const drop = (event: DragEvent) => {
    hover(event);
    onFiles([...event.dataTransfer.files]);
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
      <input type="file" className="unseen" onChange={(event) => onFiles([...(event.target.files ?? [])])} />
    </label>
  );
}
