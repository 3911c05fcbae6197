// The shapes that the server sends, as far as the page reads them. docs/protocol.md describes each.

// biome-ignore lint/suspicious/noExplicitAny: parsed JSON, which the server has already validated
type Json = any;
type View = import("./core/dom.js").Tag | string | number | false | null | undefined | View[];
type Live = import("./review/live.js").Live;
type Tree = import("./review/tree.js").Tree;
type Form = import("./ui/form.js").Form;
type Viewpoint = import("./review/viewpoint.js").Viewpoint;
type Story = import("./review/story.js").Story;

/** What a screen gives the shell. A `full` one fills the window and scrolls its own panes. */
type Page = { title: string; body: View; full?: boolean; waiting?: number };

type Voice = "binding" | "advisory";
type Rule = "unanimous" | "majority";
type Stage = "xml" | "rdf" | "owl" | "released";
type Verdict = "accept" | "abstain" | "reject" | "challenge";
type Outcome = "accepted" | "rejected" | "withdrawn" | "superseded" | "expired";
type Relation = "exactMatch" | "closeMatch" | "broadMatch" | "narrowMatch" | "relatedMatch";

type Operation = { op: string; path: string; from?: string; value?: Json };
type Change = { op: string; [field: string]: Json };
type Command = { type: string; [field: string]: Json };
/** An event, or any other message of the live socket. */
type Message = { type: string; [field: string]: Json };
type Mentions = Record<string, { label: string; records: number }>;
type Answer = { verdict: Verdict; reason: string; counter: string | null };
type Member = { group: string; voice: Voice; bot: boolean };
type Bibliographic = { identifier: string; title: string; cluster: string; amended: string[] } & Record<
  string,
  Json
>;

interface Cluster {
  label: string;
  parent: string | null;
  level: number;
  records: number;
  position: number;
  labels: Record<string, string>;
  definition: string;
  links: { iri: string; relation: Relation; label: string }[];
}

interface Doc {
  clusters: Record<string, Cluster>;
  retired: Record<string, { label: string; successor: string | null }>;
}

interface Call {
  call: string;
  group: string;
  origin: string;
  kind: "change" | "agreement" | "modification" | "subscription";
  author: string | null;
  note: string;
  opened: string;
  electors: string[];
  replies: Record<string, Answer>;
  rule: Rule;
  deadline: string | null;
  silence_is_consent: boolean;
  relays: string | null;
  change: Change | null;
  patch: Operation[];
  mentions: Mentions;
  loses: string[];
  local: boolean;
  counters: string | null;
  forwards: string | null;
  forwarded_by: string | null;
  stage: Exclude<Stage, "released"> | null;
  revision: number | null;
  file: string | null;
  sha256: string | null;
  joining: string | null;
  proposals: string[];
}

interface Difference {
  call: string;
  change: Change;
  author: string | null;
  mentions: Mentions;
  status: "waiting" | "forwarded" | "kept";
  awaits: string | null;
  cause: string | null;
  reason: string;
}

interface Release {
  number: number;
  seq: number;
  at: string;
  revision: number;
  files: Record<string, string>;
  public: boolean;
  names_people: boolean;
}

interface Group {
  parent: string | null;
  rule: Rule;
  moderators: string[];
  revision: number;
  differences: Difference[];
  stage: Stage;
  translating: boolean;
  setback: { cause: "rejected" | "expired" | "withdrawn" | "failed"; reason: string } | null;
  files: Record<string, string>;
  releases: Release[];
}

interface Draft {
  changes: { change: Change; status: string; cause: string | null; mentions: Mentions }[];
  patch: Operation[];
}

/** A snapshot, kept current. Whatever is named by users is in a Map, where "constructor" is a name like any other. */
interface Review {
  id: string;
  seq: number;
  user: string;
  group: string;
  title: string;
  base: string;
  open_to_requests: boolean;
  closed: boolean;
  groups: Map<string, Group>;
  members: Map<string, Member>;
  calls: Map<string, Call>;
  online: Set<string>;
  draft: Draft;
  doc: Doc;
}
