import { useEffect, useState } from "preact/hooks";

/**
 * What is shown. It lives in the address after `#`, so that links, Back and reload work from a file
 * too.
 */
export interface Route {
  view?: string;
  session?: string;
  task?: string;
  gate?: string;
}

export const linkTo = (route: Route): string => `#${new URLSearchParams({ ...route })}`;

const readRoute = (): Route => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export function useRoute(): Route {
  const [route, setRoute] = useState(readRoute);
  useEffect(() => {
    const follow = (): void => setRoute(readRoute());
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  return route;
}
