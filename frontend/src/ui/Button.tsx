import type { LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";

interface Props extends ComponentProps<"button"> {
  look?: "primary" | "quiet" | "danger";
}

/** A click leaves the focus where it was: otherwise Space, meant for the player, would press the button again. */
export function Button({ look, className = "", ...rest }: Props) {
  return (
    <button
      type="button"
      className={`button ${look ?? ""} ${className}`}
      onMouseDown={(event) => event.preventDefault()}
      {...rest}
    />
  );
}

export function IconButton({ icon: Icon, label, ...rest }: Props & { icon: LucideIcon; label: string }) {
  return (
    <Button look="quiet" className="icon" aria-label={label} title={label} {...rest}>
      <Icon />
    </Button>
  );
}
