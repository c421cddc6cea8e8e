import { serviceError } from "../../services/common.ts";
import { List } from "../../services/control-panel/list.ts";
import { Panel, pathIn, type Unit } from "../../services/control-panel/panel.ts";
import { Action, Container, Dialog, Label, Property } from "../../services/control-panel/widgets.ts";
import type { NotificationProducer } from "../../services/notification/producer.ts";
import { CANCEL, choicesOf, LANGUAGES, OFF_ON, say, type Appliance } from "./appliance.ts";

const MINUTES: Record<string, number> = { cotton: 90, wool: 40, quick: 15 };
const RINSE_MINUTES = 10;
const SPIN_MINUTES = 5;
const FASTEST_WOOL_SPIN = 800;
const LONGEST_DELAY_MINUTES = 1_440;

const PROGRAMMES = choicesOf({
  cotton: say("Cotton", "Baumwolle", "Algodón"),
  wool: say("Wool", "Wolle", "Lana"),
  quick: say("Quick", "Kurz", "Rápido"),
});
const PHASES = {
  ready: say("Ready", "Bereit", "Lista"),
  waiting: say("Waiting", "Wartet", "Esperando"),
  washing: say("Washing", "Wäscht", "Lavando"),
  rinsing: say("Rinsing", "Spült", "Aclarando"),
  spinning: say("Spinning", "Schleudert", "Centrifugando"),
};
const programme = say("Programme", "Programm", "Programa");
const minutes = say("min", "Min.", "min");

/** It runs a programme, refuses what would harm the laundry, and keeps its service panel behind the passcode. */
export class Washer implements Appliance {
  #washMinutes = 0;
  #isLeakTestDue = false;
  #doneNotice: number | undefined;
  #isUnloaded = false;

  readonly phase = new Property("phase", {
    type: "string",
    choices: choicesOf(PHASES),
    writable: false,
    hint: "textview",
    label: say("Now", "Jetzt", "Ahora"),
  });
  readonly left = new Property("timeLeft", {
    type: "uint16",
    writable: false,
    hint: "numericview",
    label: say("Time left", "Restzeit", "Tiempo restante"),
    unit: minutes,
  });
  readonly programme = new Property("programme", {
    type: "string",
    choices: PROGRAMMES,
    hint: "radiobutton",
    label: programme,
    onSet: (chosen) => {
      if (chosen === "wool") this.spin.value = Math.min(this.spin.value, FASTEST_WOOL_SPIN);
    },
  });
  readonly spin: Property<"uint32"> = new Property("spin", {
    type: "uint32",
    value: 1200,
    range: { min: 400, max: 1600, step: 200 },
    hint: "slider",
    label: say("Spin", "Schleudern", "Centrifugado"),
    unit: say("rpm", "U/min", "rpm"),
    onSet: (speed) => {
      if (this.programme.value === "wool" && speed > FASTEST_WOOL_SPIN) {
        throw serviceError("InvalidValue", `Wool is spun at ${FASTEST_WOOL_SPIN} rpm at most`);
      }
    },
  });
  readonly rinse = new Property("extraRinse", {
    type: "boolean",
    choices: OFF_ON,
    hint: "checkbox",
    label: say("Extra rinse", "Extra spülen", "Aclarado extra"),
  });
  readonly delay = new Property("delay", {
    type: "uint16",
    hint: "keypad",
    label: say("Start in", "Start in", "Empezar en"),
    unit: minutes,
    onSet(delay) {
      if (delay > LONGEST_DELAY_MINUTES) throw serviceError("OutOfRange", "It waits a day at most");
    },
  });
  readonly settings = new Container("settings", {}, [this.programme, this.spin, this.rinse, this.delay]);
  readonly start = new Action("start", {
    label: say("Start", "Start", "Iniciar"),
    color: 0x4338ca,
    onRun: () =>
      this.#run(
        (MINUTES[this.programme.value] ?? 0) + (this.rinse.value ? RINSE_MINUTES : 0),
        this.delay.value,
      ),
  });
  readonly stop = new Action("stop", {
    label: say("Stop", "Stopp", "Parar"),
    enabled: false,
    dialog: new Dialog("confirmStop", {
      label: say("Stop the programme?", "Programm abbrechen?", "¿Parar el programa?"),
      message: say("The laundry is still wet.", "Die Wäsche ist noch nass.", "La ropa sigue mojada."),
      buttons: [
        {
          label: say("Spin, then stop", "Schleudern, dann Stopp", "Centrifugar y parar"),
          onPress: () => this.#run(SPIN_MINUTES),
        },
        { label: say("Stop now", "Sofort stoppen", "Parar ya"), onPress: () => this.#run(0) },
        { label: say("Keep washing", "Weiterwaschen", "Seguir lavando") },
      ],
    }),
  });

  readonly cycles = new Property("cycles", {
    type: "int64",
    value: "412",
    secured: true,
    writable: false,
    label: say("Washes so far", "Waschgänge bisher", "Lavados hasta ahora"),
  });
  readonly service = new Container("service", {}, [
    new Label("intro", {
      label: say(
        "For the owner and the engineer.",
        "Für Besitzer und Kundendienst.",
        "Para el propietario y el técnico.",
      ),
    }),
    new Container("protected", { secured: true, label: say("Service", "Kundendienst", "Servicio técnico") }, [
      this.cycles,
      new Property("hardness", {
        type: "int16",
        value: 14,
        secured: true,
        range: { min: 0, max: 30, step: 1 },
        label: say("Water hardness", "Wasserhärte", "Dureza del agua"),
        unit: "°dH",
      }),
      new List(
        "visits",
        {
          secured: true,
          label: say("Service visits", "Wartungen", "Revisiones"),
          records: [{ day: "2016-05-17", work: "Installed" }],
          recordLabel: ({ day, work }) => `${day} ${work}`.trim(),
        },
        [
          new Property("day", {
            type: "date",
            value: "2016-05-17",
            secured: true,
            label: say("Date", "Datum", "Fecha"),
          }),
          new Property("work", {
            type: "string",
            secured: true,
            label: say("Work done", "Arbeit", "Trabajo"),
          }),
        ],
      ),
      new Action("leakTest", {
        secured: true,
        label: say("Test the leak alarm", "Leckalarm testen", "Probar la alarma de fugas"),
        dialog: new Dialog("confirmLeakTest", {
          secured: true,
          message: say(
            "Every controller gets an emergency notification.",
            "Jedes Steuergerät erhält eine Notfallmeldung.",
            "Cada controlador recibe un aviso de emergencia.",
          ),
          buttons: [
            {
              label: say("Test", "Testen", "Probar"),
              onPress: () => {
                this.#isLeakTestDue = true;
              },
            },
            CANCEL,
          ],
        }),
      }),
    ]),
  ]);

  readonly afterwards: Panel = new Panel(
    new Container("afterwards", { horizontal: true }, [
      new Action("spinAgain", {
        label: say("Spin again", "Nochmal schleudern", "Centrifugar otra vez"),
        onRun: () => this.#unload(SPIN_MINUTES),
      }),
      new Action("unlock", {
        label: say("Unlock the door", "Tür entriegeln", "Abrir la puerta"),
        onRun: () => this.#unload(0),
      }),
    ]),
    { languages: LANGUAGES },
  );

  readonly unit: Unit = {
    name: "Washer",
    notificationActions: [this.afterwards],
    panels: [
      new Container("wash", {}, [
        new Container("display", { horizontal: true, color: 0x6366f1 }, [this.phase, this.left]),
        this.settings,
        new Container("buttons", { horizontal: true }, [this.start, this.stop]),
      ]),
      this.service,
    ].map((root) => new Panel(root, { languages: LANGUAGES })),
  };
  readonly units = [this.unit];

  tick(notifications: NotificationProducer): void {
    if (this.#isLeakTestDue) {
      const texts = say(
        "Test: water under the machine.",
        "Test: Wasser unter der Maschine.",
        "Prueba: hay agua bajo la máquina.",
      );
      notifications.send({ type: "emergency", texts }, { ttlSeconds: 60 });
      this.#isLeakTestDue = false;
    }
    if (this.#doneNotice !== undefined && (this.#isUnloaded || this.left.value > 0)) {
      notifications.withdraw(this.#doneNotice);
      this.#doneNotice = undefined;
    }
    if (this.left.value === 0) return;
    this.#show(this.left.value - 1);
    if (this.left.value > 0) return;
    this.cycles.value = String(BigInt(this.cycles.value) + 1n);
    this.#isUnloaded = false;
    this.#doneNotice = notifications.send({
      type: "info",
      texts: say("The laundry is done.", "Die Wäsche ist fertig.", "La colada está lista."),
      panelPath: pathIn(this.unit, this.afterwards),
    });
  }

  #unload(spinMinutes: number): void {
    this.#isUnloaded = true;
    this.afterwards.dismiss();
    if (this.left.value === 0) this.#run(spinMinutes);
  }

  #run(washMinutes: number, delayMinutes = 0): void {
    this.#washMinutes = washMinutes;
    this.#show(washMinutes + delayMinutes);
  }

  #show(left: number): void {
    const ends: [phase: keyof typeof PHASES, minutesLeft: number][] = [
      ["ready", 0],
      ["spinning", SPIN_MINUTES],
      ["rinsing", SPIN_MINUTES + RINSE_MINUTES / 2],
      ["washing", this.#washMinutes],
    ];
    this.left.value = left;
    this.phase.value = ends.find(([, minutesLeft]) => left <= minutesLeft)?.[0] ?? "waiting";
    this.settings.update({ enabled: left === 0 });
    this.start.update({ enabled: left === 0 });
    this.stop.update({ enabled: left > 0 });
  }
}
