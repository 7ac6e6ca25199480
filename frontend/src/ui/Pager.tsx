import { ChevronLeft, ChevronRight } from "lucide-react";
import { IconButton } from "./Button";

interface Props {
  offset: number;
  size: number;
  total: number;
  onChange: (offset: number) => void;
}

export function Pager({ offset, size, total, onChange }: Props) {
  if (total <= size && !offset) return null;
  return (
    <div className="row end muted small number">
      {Math.min(offset + 1, total)}–{Math.min(offset + size, total)} of {total.toLocaleString("en")}
      <IconButton icon={ChevronLeft} label="Previous page" disabled={!offset} onClick={() => onChange(offset - size)} />
      <IconButton
        icon={ChevronRight}
        label="Next page"
        disabled={offset + size >= total}
        onClick={() => onChange(offset + size)}
      />
    </div>
  );
}
