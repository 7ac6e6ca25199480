import { CircleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";
import { Button } from "../ui/Button";
import { State } from "../ui/states";

/** Shows a way out, and not a blank page, if drawing a screen throws. */
export class Crashed extends Component<{ children: ReactNode }, { error?: Error }> {
  state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  render() {
    if (!this.state.error) return this.props.children;
    return (
      <main>
        <State
          icon={CircleAlert}
          title="Something went wrong"
          actions={<Button onClick={() => location.reload()}>Reload</Button>}
        >
          {`Your answers are safe. ${this.state.error.message}`}
        </State>
      </main>
    );
  }
}
