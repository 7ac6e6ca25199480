import { useEffect, useState } from "react";
import { newsOf, outcomeOf, type Words } from "./news";
import { useOutbox } from "./OutboxProvider";

const SHOWN_MS = 8000;

interface News extends Words {
  key: string;
  done: boolean;
}

/** Says briefly what the latest act changed. */
export function LastChange() {
  const outbox = useOutbox();
  const [news, setNews] = useState<News | null>(null);
  useEffect(
    () =>
      outbox.onReceipt(({ key, change }, receipt) => {
        const words = newsOf(change, receipt);
        setNews({ key, ...words, done: false });
        void outcomeOf(change, receipt)
          .catch(() => ({ detail: "answer" in change ? "Saved." : words.detail }))
          .then((outcome) => setNews((now) => (now?.key === key ? { ...now, ...outcome, done: true } : now)));
      }),
    [outbox],
  );
  useEffect(() => {
    if (!news?.done) return;
    const timer = setTimeout(() => setNews(null), SHOWN_MS);
    return () => clearTimeout(timer);
  }, [news]);
  return (
    <p className="last-change" role="status" title={news?.detail} data-testid="last-change">
      {news && (
        <>
          <strong>{news.title}.</strong> {news.detail}
        </>
      )}
    </p>
  );
}
