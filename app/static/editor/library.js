// The choice of what to add to a system.
import { PlantIcon } from "../common/icons.js";
import { Labelled, TextInput } from "../common/inputs.js";
import { later, t } from "../common/language.js";
import { entriesOf, freeName, keysOf } from "../common/paths.js";
import { html, useState } from "../common/view.js";
import { Dialog } from "../common/widgets.js";
import { catalogue } from "../forms/schema.js";
import { typeTitle } from "../forms/words.js";

const GROUPS = [
  [later("Demand and trade"), /^(demand|import|export|ev_fleet|building_mass)$/],
  [later("Electricity"), /^(pv|wind|battery|electrolyser|fuel_cell|hydrogen)|chp$/],
  [later("Heat and cold"), /boiler$|heat_pump$|chiller$|^(flat_plate|tube|collector|tank|pit_)/],
  [later("Ground sources"), /^(borehole|horizontal|ice_|ground_)/],
  [later("Build your own"), /./],
];
const CORE_TYPES = ["demand", "import", "export", "bus", "renewable", "converter", "storage", "link", "asset"];
const BUS_NAMES = { electricity: "power", biomass: "pellets" };
const BOUGHT_CARRIERS = ["electricity", "gas", "biomethane", "biomass"];
/** A first limit for a new plant, to be changed: in kW, kWh, m, m² or m³. */
const FIRST_LIMIT = 100;

function coreEntry(type, data, size) {
  const buses = keysOf(data.buses);
  const [bus, other] = [buses[0], buses[1] ?? buses[0]];
  return {
    demand: { bus },
    import: { bus },
    export: { bus },
    renewable: { bus, size },
    converter: { inputs: { [bus]: 1 }, outputs: { [other]: 0.9 }, size },
    storage: { bus, size },
    link: { from: bus, to: other },
    asset: { size },
  }[type];
}

/** A plant needs its buses, and a new fuel its supply. That has no price yet, so the check asks for one. */
function missingBuses(carriers, data) {
  const present = entriesOf(data.buses).map(([, bus]) => bus?.carrier);
  return carriers
    .filter((carrier) => !present.includes(carrier))
    .flatMap((carrier) => {
      const bus = freeName(BUS_NAMES[carrier] ?? carrier, keysOf(data.buses));
      const changes = [{ path: ["buses", bus], value: { carrier } }];
      if (BOUGHT_CARRIERS.includes(carrier)) {
        const supply = freeName(`${bus}_supply`, keysOf(data.components));
        changes.push({ path: ["components", supply], value: { type: "import", bus, price: null } });
      }
      return changes;
    });
}

function add(session, type, place) {
  const { data } = session;
  if (type === "bus") {
    const path = ["buses", freeName("bus", keysOf(data.buses))];
    session.set(path, { carrier: "electricity" });
    return path;
  }
  const technology = catalogue.technologies[type];
  const isInMegawatts = data.units?.power === "MW" && (technology?.sized_in ?? "kW").startsWith("kW");
  const size = { max: isInMegawatts ? 1 : FIRST_LIMIT };
  const keys = technology ? technology.needs_size && { size } : coreEntry(type, data, size);
  const section = place ? ["places", place, "components"] : ["components"];
  const taken = [
    ...[session.get(section)].flatMap((listed) => (Array.isArray(listed) ? listed : keysOf(listed))),
    ...keysOf(data.buses),
    ...(place ? keysOf(data.technologies) : []),
  ];
  const path = [...section, freeName(type, taken)];
  const changes = missingBuses(technology?.carriers ?? [], data);
  session.change([...changes, { path, value: { type, ...keys } }]);
  return path;
}

/** `place` is null for the system itself. */
export function Library({ session, place, onAdded, onClose }) {
  const [search, setSearch] = useState("");
  const types = [...CORE_TYPES, ...Object.keys(catalogue.technologies)].filter((type) =>
    `${typeTitle(type)} ${type}`.toLowerCase().includes(search.toLowerCase()),
  );
  const groupOf = (type) => GROUPS.find(([, pattern]) => pattern.test(type))[0];
  return html`
    <${Dialog} title=${t("Add to the system")} wide onClose=${onClose}>
      <${Labelled}
        label=${t("Search")}
        control=${(id) => html`
          <${TextInput} id=${id} autofocus value=${search} onValue=${(text) => setSearch(text ?? "")} />
        `} />
      ${
        !types.length &&
        html`
          <p class="help">${t("Nothing has that name.")}</p>
        `
      }
      ${GROUPS.map(([heading]) => {
        const group = types.filter((type) => groupOf(type) === heading);
        return (
          group.length > 0 &&
          html`
            <h3>${t(heading)}</h3>
            <div class="library">
              ${group.map(
                (type) => html`
                  <button type="button" class="plant" onClick=${() => onAdded(add(session, type, place))}>
                    <${PlantIcon} type=${type} colour=${catalogue.technologies[type]?.colour} />
                    <b>${typeTitle(type)}</b>
                  </button>
                `,
              )}
            </div>
          `
        );
      })}
    <//>
  `;
}
