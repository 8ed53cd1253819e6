// A telephone order.

import { act, getCustomers } from "../api.js";
import { openDialog } from "../dialog.js";
import { button, fill, h } from "../dom.js";
import { pickPlace } from "../map/picker.js";
import { pollNow } from "../polling.js";
import { store } from "../store.js";
import { dayName } from "../words.js";
import { tellWithUndo } from "./actions.js";

const DAEMON_FILLS_IN = "What you leave blank comes from this customer's other order, or from the customer file.";

export function openOrderForm() {
  const { date } = store;
  /** @type {Position | null} */
  let at = null;
  const [customers, about, slip] = [
    h("datalist", { id: "customers" }),
    h("p", { class: "faint" }),
    h("p", { class: "alarm", role: "alert" }),
  ];
  const submit = h("button", { class: "primary" }, "Add the order");
  const pick = async () => {
    dialog.close();
    at = (await pickPlace("Where does this order go?", at, [])) ?? at;
    picker.textContent = at ? "Place picked ✓" : "Pick on the map";
    dialog = open();
  };
  const picker = button("Pick on the map", pick);
  const buttons = h(
    "div",
    { class: "buttons" },
    picker,
    button("Leave it", () => dialog.close()),
    submit,
  );
  const form = h("form", { autocomplete: "off" }, fields(), customers, about, slip, buttons);
  const open = () => openDialog(`Add an order for ${dayName(date)}`, form);
  /** @type {HTMLDialogElement} */
  let dialog = open();

  getCustomers()
    .catch(() => [])
    .then((known) => {
      fill(customers, ...known.map((customer) => h("option", { value: customer[0] }, labelOf(customer))));
      const typed = () => String(new FormData(form).get("customer")).trim();
      form.addEventListener("input", () => fill(about, typed() && aboutCustomer(typed(), known)));
    });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    submit.disabled = true;
    const answer = await act(date, { action: "add-order", ...Object.fromEntries(new FormData(form)), at });
    submit.disabled = false;
    // It lost the focus when it was disabled.
    submit.focus();
    if ("refused" in answer) return fill(slip, `✗ ${answer.refused}`);
    dialog.close();
    tellWithUndo(date, answer, `Order ${answer.subjects[0].order} is added.`);
    pollNow();
  });
}

function fields() {
  /** @param {string} label @param {string} name @param {Record<string, string | boolean>} [attributes] */
  const field = (label, name, attributes = {}) =>
    h("label", { class: attributes.type === "number" && "third" }, label, h("input", { name, ...attributes }));
  const amount = { type: "number", min: "0", step: "any" };
  return h(
    "div",
    { class: "fields" },
    field("Customer number, or a new name", "customer", { list: "customers", required: true, autofocus: true }),
    field("Product", "product"),
    field(`Deliver (${store.desk?.unit})`, "demand", amount),
    field("Collect (empties)", "empties", amount),
    field("Weight (kg)", "weight", amount),
    field("Time window", "windows", { placeholder: "such as 08:00-11:00" }),
    field("Notes for the driver", "notes"),
    field("Name", "name"),
    field("Address", "address"),
    field("Phone", "phone"),
    field("Order number", "order", { placeholder: "blank for a new one" }),
  );
}

/** @param {Customer} customer */
const labelOf = ([number, ...details]) => details.filter(Boolean).join(", ") || number;

/** @param {string} typed @param {Customer[]} known */
function aboutCustomer(typed, known) {
  const same = known.find(([number]) => number === typed);
  if (same) return `${labelOf(same)}. ${DAEMON_FILLS_IN}`;
  const namesake = known.find(([, name]) => name.toLowerCase() === typed.toLowerCase());
  if (namesake) return `That is the name of customer ${namesake[0]}. Type that number, unless this is another.`;
  return "A new customer needs a place.";
}
