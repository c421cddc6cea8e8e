import { Panel, pathIn } from "../../services/control-panel/panel.ts";
import { Action, Container, Dialog, Label, Property } from "../../services/control-panel/widgets.ts";
import type { NotificationProducer } from "../../services/notification/producer.ts";
import { approach, CANCEL, choicesOf, LANGUAGES, OFF_ON, say, type Appliance } from "./appliance.ts";
import { WallClock } from "./wall-clock.ts";

const ROOM_CELSIUS = 21;
const WARM_CELSIUS = 70;
const CLEANING_CELSIUS = 450;
const CLEANING_MINUTES = 90;
const HEATING_PER_MINUTE = 20;
const COOLING_PER_MINUTE = 6;

const PHASES = {
  off: say("Off", "Aus", "Apagado"),
  preheating: say("Preheating…", "Heizt vor…", "Precalentando…"),
  cooking: say("Cooking", "Gart", "Cocinando"),
  done: say("Time is up", "Die Zeit ist um", "Se acabó el tiempo"),
  warming: say("Keeping warm", "Hält warm", "Manteniendo el calor"),
  cleaning: say(
    "Cleaning itself. The door is locked.",
    "Reinigt sich. Die Tür ist verriegelt.",
    "Limpiándose. La puerta está bloqueada.",
  ),
};
type Phase = keyof typeof PHASES;

const minutes = say("min", "Min.", "min");

/** It preheats, counts its timer down, and then asks what to do. */
export class Oven implements Appliance {
  #phase: Phase = "off";
  /** The notification that is about the present phase. */
  #notice: { id: number; phase: Phase } | undefined;

  readonly status = new Label("status", { label: PHASES.off });
  readonly inside = new Property("inside", {
    type: "int16",
    value: ROOM_CELSIUS,
    writable: false,
    hint: "numericview",
    label: say("Inside", "Im Garraum", "Interior"),
    unit: "°C",
  });
  readonly left = new Property("timeLeft", {
    type: "uint16",
    writable: false,
    hint: "numericview",
    label: say("Time left", "Restzeit", "Tiempo restante"),
    unit: minutes,
  });
  readonly target = new Property("temperature", {
    type: "uint16",
    value: 180,
    range: { min: 50, max: 250, step: 5 },
    hint: "rotaryknob",
    label: say("Temperature", "Temperatur", "Temperatura"),
    unit: "°C",
  });
  readonly programme = new Property("programme", {
    type: "string",
    choices: choicesOf({
      fan: say("Fan", "Umluft", "Ventilador"),
      conventional: say("Top and bottom heat", "Ober- und Unterhitze", "Calor superior e inferior"),
      grill: say("Grill", "Grill", "Grill"),
      pizza: "Pizza",
    }),
    hint: "spinner",
    label: say("Programme", "Programm", "Programa"),
    onSet: (programme) => {
      if (programme === "pizza") this.target.value = 230;
    },
  });
  readonly timer = new Property("timer", {
    type: "uint16",
    value: 20,
    range: { min: 5, max: 240, step: 5 },
    hint: "numberpicker",
    label: say("Cooking time", "Garzeit", "Tiempo de cocción"),
    unit: minutes,
  });
  readonly light = new Property("light", {
    type: "boolean",
    hint: "switch",
    label: say("Light", "Licht", "Luz"),
  });
  readonly start = new Action("start", {
    label: say("Start", "Start", "Iniciar"),
    color: 0xc2410c,
    onRun: () => this.#enter("preheating", this.timer.value),
  });
  readonly stop = new Action("stop", {
    label: say("Stop", "Stopp", "Parar"),
    enabled: false,
    onRun: () => this.#enter("off"),
  });
  readonly clean = new Action("clean", {
    label: say("Self-clean", "Selbstreinigung", "Autolimpieza"),
    dialog: new Dialog("confirmClean", {
      label: say("Clean the oven?", "Ofen reinigen?", "¿Limpiar el horno?"),
      message: say(
        "It heats to 450 °C for 90 minutes. Take out all trays first.",
        "Er heizt 90 Minuten lang auf 450 °C. Bitte vorher alle Bleche herausnehmen.",
        "Se calienta a 450 °C durante 90 minutos. Saca antes todas las bandejas.",
      ),
      buttons: [
        {
          label: say("Clean", "Reinigen", "Limpiar"),
          onPress: () => this.#enter("cleaning", CLEANING_MINUTES),
        },
        CANCEL,
      ],
    }),
  });

  readonly clock = new WallClock();

  readonly timeUp = new Panel(
    new Dialog("timeUp", {
      message: say(
        "What should the oven do now?",
        "Was soll der Ofen jetzt tun?",
        "¿Qué debe hacer ahora el horno?",
      ),
      buttons: [
        { label: say("Turn off", "Ausschalten", "Apagar"), onPress: () => this.#enter("off") },
        {
          label: say("Keep warm", "Warm halten", "Mantener caliente"),
          onPress: () => this.#enter("warming"),
        },
        {
          label: say("5 more minutes", "Noch 5 Minuten", "5 minutos más"),
          onPress: () => this.#enter("cooking", 5),
        },
      ],
    }),
    { languages: LANGUAGES },
  );

  readonly unit = {
    name: "Oven",
    notificationActions: [this.timeUp],
    panels: [
      new Container("cooking", {}, [
        new Container("display", { color: 0xf97316 }, [
          this.status,
          new Container("readings", { horizontal: true }, [this.inside, this.left]),
        ]),
        new Container("dials", { horizontal: true }, [
          this.target,
          new Container("choices", {}, [this.programme, this.timer, this.light]),
        ]),
        new Container("buttons", { horizontal: true }, [this.start, this.stop, this.clean]),
      ]),
      new Container("clock", {}, [
        this.clock.time,
        this.clock.date,
        new Property("keyTones", {
          type: "boolean",
          value: true,
          choices: OFF_ON,
          hint: "checkbox",
          label: say("Key tones", "Tastentöne", "Tonos de las teclas"),
        }),
      ]),
    ].map((root) => new Panel(root, { languages: LANGUAGES })),
  };
  readonly units = [this.unit];

  tick(notifications: NotificationProducer, now: Date): void {
    this.clock.show(now);
    if (this.#notice && this.#notice.phase !== this.#phase) {
      notifications.withdraw(this.#notice.id);
      this.#notice = undefined;
    }
    const goal = this.#goal();
    const step = goal > this.inside.value ? HEATING_PER_MINUTE : COOLING_PER_MINUTE;
    this.inside.value = approach(this.inside.value, goal, step);

    if (this.#phase === "cleaning" || this.#phase === "cooking") this.left.value--;

    if (this.#phase === "preheating" && this.inside.value >= goal) {
      this.#enter("cooking", this.left.value);
      const texts = say(
        `Preheated to ${goal} °C.`,
        `Auf ${goal} °C vorgeheizt.`,
        `Precalentado a ${goal} °C.`,
      );
      this.#notice = {
        id: notifications.send({ type: "info", texts }, { ttlSeconds: 300 }),
        phase: "cooking",
      };
    } else if (this.#phase === "cleaning" && this.left.value === 0) {
      this.#enter("off");
    } else if (this.#phase === "cooking" && this.left.value === 0) {
      this.#enter("done");
      if (this.#notice) notifications.withdraw(this.#notice.id);
      const texts = say(
        "The cooking time is up.",
        "Die Garzeit ist um.",
        "El tiempo de cocción ha terminado.",
      );
      const id = notifications.send({ type: "warning", texts, panelPath: pathIn(this.unit, this.timeUp) });
      this.#notice = { id, phase: "done" };
    }
  }

  #goal(): number {
    const fixed: Partial<Record<Phase, number>> = {
      off: ROOM_CELSIUS,
      warming: WARM_CELSIUS,
      cleaning: CLEANING_CELSIUS,
    };
    return fixed[this.#phase] ?? this.target.value;
  }

  #enter(phase: Phase, minutesLeft = 0): void {
    if (this.#phase === "done") this.timeUp.dismiss();
    this.#phase = phase;
    this.left.value = minutesLeft;
    const isOff = phase === "off";
    this.status.update({ label: PHASES[phase] });
    this.start.update({ enabled: isOff });
    this.clean.update({ enabled: isOff });
    this.stop.update({ enabled: !isOff });
    this.programme.update({ writable: isOff });
    this.timer.update({ writable: isOff });
    this.target.update({ enabled: phase !== "cleaning" });
  }
}
