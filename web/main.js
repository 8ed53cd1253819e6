// The dispatcher's desk. `panels` show the day, `map` draws it, and `editing` changes it.

import { byId, isTyping } from "./dom.js";
import { openHistory } from "./editing/history.js";
import { openMoveDialog } from "./editing/move-dialog.js";
import { startUploads } from "./editing/uploads.js";
import { startMap } from "./map/map.js";
import { startDetails } from "./panels/details.js";
import { startFinder } from "./panels/finder.js";
import { startHeader } from "./panels/header.js";
import { startProblems } from "./panels/problems.js";
import { startTimeline } from "./panels/timeline.js";
import { startVehicles } from "./panels/vehicles.js";
import { pollForever } from "./polling.js";
import { canEdit, selectNothing } from "./store.js";

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (isTyping(event) || event.defaultPrevented || event.altKey) return;
  const key = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + event.key.toLowerCase();
  if (key === "/") byId("find").focus();
  else if (key === "m" && canEdit()) openMoveDialog();
  else if (key === "ctrl+z" && canEdit()) openHistory();
  else if (key === "escape") selectNothing();
  else return;
  event.preventDefault();
}

for (const start of [startHeader, startProblems, startFinder, startMap, startTimeline, startVehicles, startDetails]) {
  start();
}
startUploads();
document.addEventListener("keydown", onKey);
pollForever();
