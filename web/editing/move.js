// Moving stops: what it would come to, and doing it.

import { aboutStops, getQuote } from "../api.js";
import { confirm } from "../dialog.js";
import { h } from "../dom.js";
import { warn } from "../notice.js";
import { nameOf, placeOf, priceOf } from "../words.js";
import { perform } from "./actions.js";

/** @param {Quote | Refusal} quote */
export function verdictOn(quote) {
  if ("refused" in quote) return h("div", { class: "alarm" }, `✗ ${quote.refused}`);
  if (quote.changes_nothing) return h("div", {}, `${placeOf(quote)}: where it is now`);
  const broken = quote.breaches.map(({ rule, detail }) =>
    h("div", { class: "alarm" }, "✗ ", h("b", {}, rule), `: ${detail}`),
  );
  const price = h("div", {}, broken.length ? priceOf(quote) : h("b", {}, `✓ ${priceOf(quote)}`));
  return h("div", {}, h("div", {}, placeOf(quote)), price, ...broken);
}

/**
 * Prices each target that it is given, but skips those that a newer one overtakes while the daemon is at work.
 * @param {Plan} plan @param {Stop[]} stops @param {(quote: Quote | Refusal) => void} show
 * @returns {(target: Target | null) => void}
 */
export function quoter(plan, stops, show) {
  /** @type {Target | null} */
  let wanted = null;
  let isAsking = false;
  return async (target) => {
    wanted = target;
    while (wanted && !isAsking) {
      /** @type {Target} */
      const asked = wanted;
      isAsking = true;
      const quote = await getQuote(plan, stops, asked);
      isAsking = false;
      if (asked === wanted) return show(quote);
    }
  };
}

/** A move that breaks a rule is made only if the dispatcher insists. @param {Plan} plan @param {Stop[]} stops @param {Target} target */
export async function move(plan, stops, target) {
  const quote = await getQuote(plan, stops, target);
  if ("refused" in quote) return warn(quote.refused);
  if (quote.changes_nothing) return;
  const force = quote.breaches.length > 0;
  const onForce = h(
    "p",
    { class: "faint" },
    "If you force it, the broken rule is printed on the card and the dock sheet.",
  );
  if (force && !(await confirm(`${nameOf(stops)} cannot go there`, "Force it", verdictOn(quote), onForce))) return;
  const action = { action: "move", ...aboutStops(plan, stops), ...target, force };
  await perform(plan.version.date, action, `${nameOf(stops)} to ${placeOf(quote)}: ${priceOf(quote)}.`);
}
