import type { Unsubscribe } from "../base/emitter.ts";
import { messageOf } from "../base/errors.ts";
import type { AppHost } from "./app-host.ts";
import type { AppEvent, Outcome } from "./contract.ts";
import { MemberWatches } from "./member-watches.ts";
import { NotificationFeed } from "./notification-feed.ts";
import { perform, type OperationTable } from "./operation.ts";
import { createOperations } from "./operations.ts";
import { PanelViews } from "./panel-views.ts";
import { RemoteViews } from "./remote-views.ts";
import { TrafficView } from "./traffic-view.ts";
import { WizardView } from "./wizard-view.ts";

/** One window or browser tab: its requests, its events, and what it has open. */
export class Page {
  /** The person's, best first. */
  languages: readonly string[] = [];
  readonly views: PanelViews;
  readonly watches: MemberWatches;
  readonly remotes: RemoteViews;
  readonly traffic: TrafficView;
  readonly wizard: WizardView;
  readonly #feed: NotificationFeed;
  readonly #operations: OperationTable;
  readonly #unsubscribe: Unsubscribe;
  #stopNotices: Unsubscribe | undefined;

  constructor(
    readonly host: AppHost,
    private readonly send: (event: AppEvent) => void,
  ) {
    this.views = new PanelViews(host.controller.panels, send);
    this.watches = new MemberWatches(host.controller, send);
    this.remotes = new RemoteViews(host.controller.clients, send);
    this.traffic = new TrafficView(host, send);
    this.wizard = new WizardView(host.controller.wizard, (state) => send({ type: "wizard", state }));
    this.#feed = new NotificationFeed(host.controller, send);
    this.#operations = createOperations(host.controller, this);
    this.#unsubscribe = host.events.on(send);
  }

  handle(name: unknown, args: unknown): Promise<Outcome<unknown>> {
    return perform(this.#operations, name, args);
  }

  /** Brings a page that has just loaded up to date. What it had open before a reload is closed. */
  catchUp(languages: readonly string[]): void {
    this.languages = languages;
    this.views.closeAll();
    this.watches.stopAll();
    this.remotes.closeAll();
    this.traffic.stop();
    this.wizard.cancel();
    this.host.presentState().forEach(this.send);
    this.#stopNotices ??= this.host.notices.subscribe((event) =>
      this.send(
        event.kind === "raised"
          ? { type: "notice", tone: event.tone, message: event.message }
          : { type: "notice-gone", message: event.message },
      ),
    );
    this.#feed.start(languages);
  }

  reportError(error: unknown): void {
    this.send({ type: "notice", tone: "error", message: messageOf(error) });
  }

  close(): void {
    this.#unsubscribe();
    this.#stopNotices?.();
    this.#feed.stop();
    this.wizard.cancel();
    this.views.closeAll();
    this.watches.stopAll();
    this.remotes.closeAll();
    this.traffic.stop();
  }
}
