// Gives the forms their session, and draws them anew whenever it changes.
import { createContext, useContext } from "../common/view.js";

export const Editing = createContext(null);

export function useSession() {
  return useContext(Editing).session;
}
