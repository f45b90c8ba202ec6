// Calls to the app's server, and hooks that hold their answers.
import { language, t } from "./language.js";
import { useEffect, useRef, useState } from "./view.js";

export class Failure extends Error {
  /** `kind` is input, conflict, infeasible, cancelled, fault or offline. */
  constructor(kind, message) {
    super(message);
    this.kind = kind;
  }
}

async function request(address, options) {
  let response;
  try {
    response = await fetch(address, options);
  } catch {
    throw new Failure("offline", t("The app does not answer. Start it again, and open the address that it prints."));
  }
  if (!response.headers.get("content-type")?.includes("json")) {
    throw new Failure("offline", t("The app was started anew. Open the address that it has printed."));
  }
  const answer = await response.json();
  if (!response.ok) throw new Failure(answer.kind, answer.message);
  return answer;
}

export function call(action, parameters = {}) {
  return request(`/internal/${action}?language=${language}`, { method: "POST", body: JSON.stringify(parameters) });
}

/** Answers with the file's path from the study. */
export function upload(file, study) {
  const query = new URLSearchParams({ name: file.name, ...(study && { study }) });
  return request(`/internal/upload?${query}`, { method: "PUT", body: file });
}

/**
 * The answer to a call, asked again whenever the parameters or `version` change. With null for them, nothing is asked.
 * One call is under way at a time, and only the latest parameters follow it. The last answer stays meanwhile.
 */
export function useAnswer(action, parameters, { version = 0, every = 0 } = {}) {
  const [state, setState] = useState({ answer: undefined, failure: null, key: null });
  const [round, setRound] = useState(0);
  const line = useRef(Promise.resolve());
  const key = parameters && JSON.stringify([action, parameters, version, language, round]);
  useEffect(() => {
    if (!key) return undefined;
    let isWanted = true;
    let timer;
    async function ask() {
      if (!isWanted) return;
      try {
        const answer = await call(action, parameters);
        if (isWanted) setState({ answer, failure: null, key });
      } catch (failure) {
        if (isWanted) setState((last) => ({ answer: last.answer, failure, key }));
      }
      if (isWanted && every) timer = setTimeout(ask, every);
    }
    line.current = line.current.then(ask);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [key, every]);
  const busy = Boolean(key) && state.key !== key;
  return { answer: state.answer, failure: key && !busy ? state.failure : null, busy, again: () => setRound(round + 1) };
}

/** For what a click sets off: `run` takes an async function, and notes that it is busy or has failed. */
export function useTask() {
  const [state, setState] = useState({ busy: false, failure: null });
  async function run(work) {
    setState({ busy: true, failure: null });
    try {
      await work();
      setState({ busy: false, failure: null });
    } catch (failure) {
      setState({ busy: false, failure: failure.kind === "cancelled" ? null : failure });
    }
  }
  return { ...state, run };
}
