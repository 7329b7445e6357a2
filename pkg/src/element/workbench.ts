import { CompareView } from "./compare-view.js";
import { FamilyView } from "./family/family-view.js";
import { fileTools } from "./files.js";
import { ModelView } from "./model/model-view.js";
import { resultView } from "./result-view.js";
import { SearchView } from "./search/search-view.js";
import type { Session } from "./state/session.js";
import { statusBar } from "./status-bar.js";
import { toolbar } from "./toolbar.js";
import { html, setText, type View } from "./widgets/dom.js";
import { later } from "./widgets/pacing.js";
import { Tabs } from "./widgets/tabs.js";
import { shortened } from "./widgets/text.js";

const VIEWS = ["Search", "Model", "Result", "Compare", "Family"] as const;

/** Everything inside the element: the heading, the controls, the status and the tabs. */
export class Workbench implements View {
  readonly root = html("div", { class: "workbench", hidden: true });
  readonly #session: Session;
  readonly #title = html("h2");
  readonly #description = html("p", { class: "note" });
  readonly #compare: CompareView;
  readonly #family: FamilyView;
  readonly #tabs: Tabs<(typeof VIEWS)[number]>;
  readonly #bars: View[];
  #comparing = false;

  constructor(session: Session) {
    this.#session = session;
    const [search, model] = [new SearchView(session), new ModelView(session)];
    this.#compare = new CompareView(session);
    this.#family = new FamilyView(session);
    const tabs = new Tabs(
      { Search: search, Model: model, Result: resultView(session), Compare: this.#compare, Family: this.#family },
      "Search",
    );
    this.#tabs = tabs;
    const files = fileTools(session, this.root, (title) => search.treeSvg(title, this.root));
    const controls = toolbar(session, (stepping) => {
      if (stepping || !["Model", "Result"].includes(tabs.current)) tabs.show("Search");
    });
    const status = statusBar(session, () => {
      tabs.show("Model");
      void model.showFault();
    });
    this.#bars = [files, controls, status];
    const heading = html("div", { class: "heading" }, html("div", {}, this.#title, this.#description), files.root);
    this.root.append(heading, controls.root, status.root, tabs.list, tabs.panels);
    // The first layout loads fonts. It would otherwise share its task with the running of the whole script.
    later(() => (this.root.hidden = false));
  }

  /** Ticks the methods that the page asks to compare; null if it asks for no comparison. */
  compare(methods: readonly string[] | null): void {
    this.#comparing = methods !== null;
    this.#compare.choose(methods ?? []);
  }

  /** For a problem that the page has just given: opens the view `asked` for or one that suits, and may set it going. */
  async present(asked: string | null, autorun: boolean): Promise<void> {
    const { requests } = this.#tabs;
    const model = await this.#session.settled();
    if (!model) return;
    const suited = this.#comparing ? "Compare" : model.family ? "Family" : "Search";
    const view = model.outline
      ? (VIEWS.find((name) => name.toLowerCase() === asked?.toLowerCase()) ?? suited)
      : "Model";
    // The viewer may have chosen a tab while the problem was being read.
    if (this.#tabs.requests === requests) this.#tabs.show(view);
    if (!autorun) return;
    if (view === "Compare") await this.#compare.start();
    else if (view === "Family") await this.#family.start();
    else await this.#session.control((run) => run.finish(), true);
  }

  update(): void {
    const { model, readonly } = this.#session;
    setText(this.#title, shortened(model?.title ?? "Problem", 200));
    setText(this.#description, shortened(model?.description ?? "", 2000));
    this.#tabs.offer("Family", !readonly || Boolean(model?.family));
    for (const bar of this.#bars) bar.update();
    this.#tabs.update();
  }
}
