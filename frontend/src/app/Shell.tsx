import { CircleUser, Moon, Sun } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useRoute } from "wouter";
import { OutboxNotice } from "../outbox/OutboxProvider";
import { useMe } from "../people/session";
import { Brand } from "../ui/Brand";
import { IconButton } from "../ui/Button";
import { toggleTheme, useTheme } from "../ui/theme";
import { useTitle } from "../ui/useTitle";

/** `pattern` is the route on which the link counts as current, if that is more than `href`. */
export function NavLink({ href, pattern = href, children }: { href: string; pattern?: string; children: string }) {
  const [current] = useRoute(pattern);
  return (
    <Link href={href} aria-current={current ? "page" : undefined}>
      {children}
    </Link>
  );
}

interface Props {
  title: string | undefined;
  home?: string;
  /** Where the user is, and where they can go from there. */
  bar?: ReactNode;
  children: ReactNode;
}

export function Shell({ title, home = "/", bar, children }: Props) {
  const dark = useTheme() === "dark";
  const me = useMe();
  useTitle(title);
  return (
    <div className="shell">
      <header className="topbar">
        <Link href={home} className="brand" title="All videos">
          <Brand />
        </Link>
        {bar}
        <span className="grow" />
        <IconButton icon={dark ? Sun : Moon} label={dark ? "Light theme" : "Dark theme"} onClick={toggleTheme} />
        <Link href="/account" className="button quiet" title="Account">
          <CircleUser /> <span className="clip-text crumb">{me.name}</span>
        </Link>
      </header>
      <OutboxNotice />
      <main>{children}</main>
    </div>
  );
}
