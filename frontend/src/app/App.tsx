import { useQuery } from "@tanstack/react-query";
import { Route, Switch, useRoute } from "wouter";
import { sessionQuery } from "../api/queries";
import { OutboxProvider } from "../outbox/OutboxProvider";
import { AccountScreen } from "../people/AccountScreen";
import { Invitation } from "../people/Invitation";
import { NewPassword } from "../people/NewPassword";
import { MeContext } from "../people/session";
import { SignIn } from "../people/SignIn";
import { Pending } from "../ui/states";
import { Home, ProjectRoutes } from "./ProjectRoutes";
import { VideoRoutes } from "./VideoRoutes";

/** `linkError` says why the sign-in link that opened the app did not work. */
export function App({ linkError }: { linkError: Error | null }) {
  const session = useQuery(sessionQuery);
  const [invited, invitation] = useRoute("/invite/:code");
  const [resetting, reset] = useRoute("/reset/:code");
  const me = session.data;
  if (me === undefined) {
    return (
      <main>
        <Pending query={session} />
      </main>
    );
  }
  if (invited) return <Invitation key={invitation.code} code={invitation.code} me={me} />;
  if (resetting) return <NewPassword key={reset.code} code={reset.code} />;
  if (!me) return <SignIn linkError={linkError} />;
  return (
    <MeContext value={me}>
      <OutboxProvider key={me.id} userId={me.id}>
        <Switch>
          <Route path="/account" component={AccountScreen} />
          <Route path="/projects/:id/*?">{({ id }) => <ProjectRoutes key={id} id={id} />}</Route>
          <Route path="/videos/:id/*?">{({ id }) => <VideoRoutes key={id} id={id} />}</Route>
          <Route component={Home} />
        </Switch>
      </OutboxProvider>
    </MeContext>
  );
}
