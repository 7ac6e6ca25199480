import { createContext, use } from "react";
import { cache, forgetUnless } from "../api/cache";
import { api, body } from "../api/client";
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
  void cache.cancelQueries({ queryKey: sessionQuery.queryKey });
  forgetUnless(me);
  cache.setQueryData(sessionQuery.queryKey, me);
}

/** After a 401, asks who is signed in: the refused request may be older than a sign-in that has happened since. */
export async function checkSession() {
  setSession((await body(api.GET("/api/v1/session"))).user);
}
