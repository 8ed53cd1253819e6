// Correcting a customer's place.

import { pickPlace } from "../map/picker.js";
import { store } from "../store.js";
import { perform } from "./actions.js";

/** @param {Order} order */
export async function correctPin({ customer, name, address, at, candidates }) {
  const { date } = store;
  const place = await pickPlace(`Where is ${[name, address].filter(Boolean).join(", ")}?`, at, candidates);
  if (place)
    await perform(date, { action: "pin", customer, at: place }, `The place of ${name} is kept, for every day.`);
}
