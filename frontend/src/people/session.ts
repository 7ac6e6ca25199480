import { createContext, use } from "react";
import { cache } from "../api/cache";
import { sessionQuery } from "../api/queries";
import type { Me } from "../api/types";

export const MeContext = createContext<Me | null>(null);

export function useMe(): Me {
  const me = use(MeContext);
  if (!me) throw new Error("useMe needs someone to be signed in.");
  return me;
}

/** Changes who is signed in, and drops what the one before could see. */
export function setSession(me: Me | null) {
  const before = cache.getQueryData(sessionQuery.queryKey);
  void cache.cancelQueries({ queryKey: sessionQuery.queryKey });
  cache.setQueryData(sessionQuery.queryKey, me);
  if (before && before.id !== me?.id) {
    cache.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== "session" });
    sessionStorage.clear();
  }
}
