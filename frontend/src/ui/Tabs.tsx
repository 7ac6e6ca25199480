import { Button } from "./Button";

interface Props<Tab extends string> {
  label: string;
  tabs: readonly Tab[];
  current: Tab;
  onChange: (tab: Tab) => void;
}

export function Tabs<Tab extends string>({ label, tabs, current, onChange }: Props<Tab>) {
  return (
    <div className="tabs" role="group" aria-label={label}>
      {tabs.map((tab) => (
        <Button key={tab} look="quiet" aria-pressed={tab === current} onClick={() => onChange(tab)}>
          {tab}
        </Button>
      ))}
    </div>
  );
}
