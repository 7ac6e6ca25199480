import { QueryClientProvider } from "@tanstack/react-query";
import { createRoot } from "react-dom/client";
import { Router } from "wouter";
import { useHashLocation } from "wouter/use-hash-location";
import { cache } from "./api/cache";
import { connection } from "./api/client";
import { App } from "./app/App";
import { Crashed } from "./app/Crashed";
import { checkSession } from "./people/session";
import { signIn } from "./people/SignIn";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/layout.css";
import "./styles/stage.css";
import "./styles/answer.css";
import "./styles/gallery.css";
import "./styles/modes.css";
import "./styles/project.css";
import "./styles/review.css";
import "./styles/tree.css";
import { startTheme } from "./ui/theme";

const WELCOME = "#/welcome?";

/** Signs in with the link that `unswap serve` prints, and takes its token out of the address bar. */
async function followWelcomeLink() {
  if (!location.hash.startsWith(WELCOME)) return;
  const link = new URLSearchParams(location.hash.slice(WELCOME.length));
  const video = link.get("video");
  history.replaceState(null, "", video ? `#/videos/${encodeURIComponent(video)}/answer` : "#/");
  await signIn({ token: link.get("token") ?? "" });
}

function render(linkError: Error | null) {
  createRoot(document.getElementById("root") as HTMLElement).render(
    <Crashed>
      <QueryClientProvider client={cache}>
        <Router hook={useHashLocation}>
          <App linkError={linkError} />
        </Router>
      </QueryClientProvider>
    </Crashed>,
  );
}

startTheme();
connection.addEventListener("signedout", () => void checkSession().catch(() => undefined));
// A link pasted into a tab that already has the app changes only the fragment.
addEventListener("hashchange", (event) => {
  if (!location.hash.startsWith(WELCOME)) return;
  event.stopImmediatePropagation();
  location.reload();
});
followWelcomeLink().then(() => render(null), render);
