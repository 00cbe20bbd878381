// Requests to the editor's server.

const key = new URLSearchParams(location.search).get("key") ?? "";

/** The server's answer, or an error with its message and `status`, which is 0 if it is gone. */
export async function ask(task, request = {}, signal = undefined) {
  let response, answer;
  try {
    const headers = { "Content-Type": "application/json", "X-Loopan-Key": key };
    response = await fetch(`api/${task}`, { method: "POST", headers, body: JSON.stringify(request), signal });
    answer = await response.json();
  } catch (error) {
    if (signal?.aborted) throw error;
    answer = { error: response ? "the server failed; its terminal has the details" : "the editor has stopped" };
  }
  const status = response?.status ?? 0;
  if (status === 0 || status === 403) dispatchEvent(new Event("stopped"));
  if (answer.error) throw Object.assign(new Error(answer.error), { status });
  return answer;
}
