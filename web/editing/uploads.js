// Files that are dropped onto the page, or chosen in it.

import { upload } from "../api.js";
import { byId } from "../dom.js";
import { tell, warn } from "../notice.js";
import { pollNow } from "../polling.js";
import { on, store } from "../store.js";
import { dayName } from "../words.js";

/** The files last sent, and the problems that there were before them. */
let sent = { names: /** @type {string[]} */ ([]), problems: /** @type {string[]} */ ([]) };

export function startUploads() {
  on(["desk"], tellOfRejection);
  const [chooser, curtain] = [/** @type {HTMLInputElement} */ (byId("files")), byId("dropping")];
  chooser.addEventListener("change", async () => {
    await send([...(chooser.files ?? [])]);
    chooser.value = "";
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    curtain.hidden = false;
  });
  addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) curtain.hidden = true;
  });
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    curtain.hidden = true;
    send([...event.dataTransfer.files]);
  });
}

export const chooseFiles = () => byId("files").click();

/** One after the other, since later files amend earlier ones. @param {File[]} files */
async function send(files) {
  /** @type {string[]} */
  const failures = [];
  sent = { names: files.map((file) => file.name), problems: store.desk?.status.problems ?? [] };
  for (const file of files) {
    await upload(file).catch((error) => failures.push(`${file.name} was not sent. ${error.message}`));
  }
  const undated = store.desk ? ` Orders without a date are for ${dayName(store.desk.being_planned)}.` : "";
  if (failures.length) warn(failures.join(" "));
  else if (files.length) tell(`Put into the inbox: ${files.map((file) => file.name).join(", ")}.${undated}`);
  pollNow();
}

function tellOfRejection() {
  const problems = store.desk?.status.problems ?? [];
  const fresh = problems.filter((text) => !sent.problems.includes(text) && text.includes("See rejected/"));
  const about = fresh.filter((text) => sent.names.some((name) => text.includes(name)));
  sent.problems = problems;
  if (about.length) warn(about.map((text) => text.split(" See rejected/")[0]).join(" "));
}
