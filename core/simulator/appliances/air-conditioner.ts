import { serviceError } from "../../services/common.ts";
import { List } from "../../services/control-panel/list.ts";
import { Panel, type Unit } from "../../services/control-panel/panel.ts";
import { Action, Container, Dialog, Property } from "../../services/control-panel/widgets.ts";
import type { NotificationProducer } from "../../services/notification/producer.ts";
import { approach, choicesOf, LANGUAGES, say, type Appliance } from "./appliance.ts";
import { WallClock } from "./wall-clock.ts";

const SUMMER_CELSIUS = 27;
const FILTER_MINUTES = 15_000;
const WATTS_PER_FAN_STEP = 350;
const SETPOINTS = { min: 16, max: 30, step: 0.5 };

const temperature = say("Temperature", "Temperatur", "Temperatura");
const ACTIVITIES = {
  off: say("Off", "Aus", "Apagado"),
  cool: say("Cooling", "Kühlt", "Enfriando"),
  heat: say("Heating", "Heizt", "Calentando"),
  idle: say("Fan only", "Nur Lüfter", "Solo ventilador"),
};

/** Two units. The room follows the setpoint, a schedule moves that, and the filter is due from the start. */
export class AirConditioner implements Appliance {
  #filterMinutes = FILTER_MINUTES;
  #filterNotice: number | undefined;
  #lastTime = "";
  readonly #clock = new WallClock();

  readonly room = new Property("room", {
    type: "double",
    value: SUMMER_CELSIUS,
    writable: false,
    hint: "numericview",
    label: say("Room", "Raum", "Habitación"),
    unit: "°C",
  });
  readonly activity = new Property("activity", {
    type: "string",
    choices: choicesOf(ACTIVITIES),
    writable: false,
    hint: "textview",
    label: say("Now", "Jetzt", "Ahora"),
  });
  readonly power = new Property("power", {
    type: "boolean",
    hint: "switch",
    label: say("Power", "Betrieb", "Encendido"),
  });
  readonly mode = new Property("mode", {
    type: "string",
    choices: choicesOf({
      cool: say("Cool", "Kühlen", "Frío"),
      heat: say("Heat", "Heizen", "Calor"),
      fan: say("Fan", "Lüften", "Ventilar"),
    }),
    hint: "radiobutton",
    label: say("Mode", "Modus", "Modo"),
    onSet: (mode) => this.target.update({ enabled: mode !== "fan" }),
  });
  readonly target = new Property("temperature", {
    type: "double",
    value: 22,
    range: SETPOINTS,
    hint: "slider",
    label: temperature,
    unit: "°C",
  });
  readonly fan = new Property("fanSpeed", {
    type: "int32",
    value: 2,
    choices: [
      { value: 1, label: say("Quiet", "Leise", "Silencioso") },
      { value: 2, label: say("Normal", "Normal", "Normal") },
      { value: 3, label: say("Strong", "Stark", "Fuerte") },
    ],
    hint: "spinner",
    label: say("Fan speed", "Lüfterstufe", "Velocidad"),
  });
  readonly schedule = new List(
    "schedule",
    {
      label: say("Schedule", "Zeitplan", "Horario"),
      records: [
        { title: "Morning", at: "06:30:00", setpoint: 22 },
        { title: "Night", at: "22:00:00", setpoint: 19.5 },
      ],
      recordLabel: ({ title, at, setpoint }) => `${title} · ${String(at).slice(0, 5)} · ${setpoint} °C`,
      check({ title }) {
        if (String(title).trim() === "") throw serviceError("InvalidValue", "An entry needs a name");
      },
    },
    [
      new Property("title", { type: "string", hint: "edittext", label: say("Name", "Name", "Nombre") }),
      new Property("at", {
        type: "time",
        value: "12:00",
        hint: "timepicker",
        label: say("At", "Um", "A las"),
      }),
      new Property("setpoint", {
        type: "double",
        value: 21,
        range: SETPOINTS,
        hint: "numberpicker",
        label: temperature,
        unit: "°C",
      }),
    ],
  );
  readonly filter: Action = new Action("filter", {
    label: say("I have cleaned the filter", "Filter ist gereinigt", "He limpiado el filtro"),
    dialog: new Dialog("filterDone", {
      label: say("Filter", "Filter", "Filtro"),
      message: say(
        "The next reminder comes after 250 hours of use.",
        "Die nächste Erinnerung kommt nach 250 Betriebsstunden.",
        "El próximo aviso llegará tras 250 horas de uso.",
      ),
      buttons: [
        {
          label: "OK",
          onPress: () => {
            this.#filterMinutes = 0;
          },
        },
      ],
    }),
  });

  readonly watts = new Property("draw", {
    type: "uint32",
    writable: false,
    label: say("Drawing now", "Leistung", "Potencia"),
    unit: "W",
  });
  readonly energy = new Property("energy", {
    type: "uint64",
    value: "1284650",
    writable: false,
    hint: "numericview",
    label: say("Used in all", "Verbrauch insgesamt", "Consumo total"),
    unit: "Wh",
  });

  readonly units: Unit[];

  /** `url` gives the address of its web page. */
  constructor(url: () => string) {
    const climate = new Container("climate", {}, [
      new Container("display", { horizontal: true, color: 0x0ea5e9 }, [this.room, this.activity]),
      new Container("controls", {}, [this.power, this.mode, this.target, this.fan]),
      this.schedule,
      this.filter,
    ]);
    const meter = new Container("meter", { horizontal: true }, [this.watts, this.energy]);
    this.units = [
      { name: "Indoor", url, panels: [new Panel(climate, { languages: LANGUAGES })] },
      { name: "Outdoor", panels: [new Panel(meter, { languages: LANGUAGES })] },
    ];
  }

  tick(notifications: NotificationProducer, now: Date): void {
    this.#followSchedule(now);
    const activity = this.#activity();
    const isWorking = activity === "cool" || activity === "heat";
    const [goal, step] = isWorking ? [this.target.value, 0.1 * this.fan.value] : [SUMMER_CELSIUS, 0.1];
    this.activity.value = activity;
    this.room.value = Math.round(10 * approach(this.room.value, goal, step)) / 10;
    this.watts.value = this.power.value ? this.fan.value * (isWorking ? WATTS_PER_FAN_STEP : 15) : 0;
    this.energy.value = String(BigInt(this.energy.value) + BigInt(Math.round(this.watts.value / 60)));
    this.#watchFilter(notifications);
  }

  #activity(): keyof typeof ACTIVITIES {
    if (!this.power.value) return "off";
    const excess = this.room.value - this.target.value;
    if (this.mode.value === "cool" && excess >= 0) return "cool";
    return this.mode.value === "heat" && excess <= 0 ? "heat" : "idle";
  }

  #followSchedule(now: Date): void {
    this.#clock.show(now);
    const time = this.#clock.time.value.slice(0, 5);
    const due =
      time !== this.#lastTime && this.schedule.records.find(({ at }) => String(at).startsWith(time));
    if (due) this.target.value = Number(due.setpoint);
    this.#lastTime = time;
  }

  #watchFilter(notifications: NotificationProducer): void {
    if (this.power.value) this.#filterMinutes++;
    const isDue = this.#filterMinutes >= FILTER_MINUTES;
    this.filter.update({ enabled: isDue });
    if (isDue) {
      this.#filterNotice ??= notifications.send({
        type: "info",
        texts: say(
          "The filter is due for cleaning.",
          "Der Filter sollte gereinigt werden.",
          "Toca limpiar el filtro.",
        ),
      });
    } else if (this.#filterNotice !== undefined) {
      notifications.withdraw(this.#filterNotice);
      this.#filterNotice = undefined;
    }
  }
}
