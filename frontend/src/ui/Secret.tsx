import { useRef, useState } from "react";
import { Button } from "./Button";

/** A link or token that is shown once, to be copied. */
export function Secret({ label, value, children }: { label: string; value: string; children: string }) {
  const input = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState<string>();
  const copy = () => {
    // Over plain HTTP there is no clipboard to write to, and the selected text is left for the user to copy.
    input.current?.select();
    if (isSecureContext)
      navigator.clipboard.writeText(value).then(
        () => setCopied(value),
        () => undefined,
      );
  };
  return (
    <div className="stack tight">
      <div className="row">
        <input
          ref={input}
          className="grow"
          aria-label={label}
          readOnly
          value={value}
          onFocus={(event) => event.target.select()}
        />
        <Button onClick={copy}>{copied === value ? "Copied" : isSecureContext ? "Copy" : "Select"}</Button>
      </div>
      <p className="muted small">{children}</p>
    </div>
  );
}
