// Keeping the store up to date, by asking the daemon every second.

import { getOverview, getState } from "./api.js";
import { planOf } from "./plan.js";
import { emit, showPlan, store, today } from "./store.js";

const PAUSE_MS = 1000;
/** While a change is on its way. */
const SHORT_PAUSE_MS = 250;

let wake = () => {};
let isAsked = false;

export function pollNow() {
  isAsked = true;
  wake();
}

/** @param {string} date */
export function showDay(date) {
  store.date = date;
  history.replaceState(null, "", `#${date}`);
  showPlan(null);
  emit("desk");
  pollNow();
}

export async function pollForever() {
  store.date = location.hash.slice(1);
  for (;;) {
    isAsked = false;
    if (!store.isDragging) await poll();
    if (isAsked) continue;
    const isExpecting = store.desk?.pending.length || store.desk?.waiting.length || today()?.is_up_to_date === false;
    await new Promise((resolve) => {
      wake = () => resolve(undefined);
      setTimeout(resolve, isExpecting ? SHORT_PAUSE_MS : PAUSE_MS);
    });
  }
}

async function poll() {
  const news = await fetchNews().catch(() => null);
  // The dispatcher may have begun a drag, or chosen another day, meanwhile.
  if (store.isDragging || isAsked) return;
  store.isOnline = news !== null;
  if (news) {
    [store.desk, store.date] = [news.desk, news.date];
    if (news.overview !== undefined) showPlan(news.overview && planOf(news.overview));
  }
  emit("desk");
}

/** `overview` is undefined if the plan on show is still the newest. */
async function fetchNews() {
  const desk = await getState();
  const withOrders = desk.status.days.find((day) => day.orders > 0)?.date;
  const day = [store.date, withOrders, desk.being_planned]
    .map((date) => desk.days.find((own) => own.date === date))
    .find(Boolean);
  const isShown = JSON.stringify(day?.version ?? null) === JSON.stringify(store.plan?.version ?? null);
  const overview = day?.version && !isShown ? await getOverview(day.date) : null;
  return { desk, date: day?.date ?? desk.being_planned, overview: isShown ? undefined : overview };
}
