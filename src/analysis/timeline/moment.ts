/** When a message came. */
export interface Arrival {
  /** When we received it. Findings and reports are dated by this. */
  readonly time: number;
  /** When the exchange received it. Without an envelope, the sender's stamp or else `time` stands in. */
  readonly published: number;
}

/** The groups of a SPATEM share this, so that one assignment moves them all on when the message is repeated. */
export interface Latest {
  moment: Moment;
}

/** One intersection's SPATEM in time. Lengths are measured by `clock`, which delays on the way do not affect. */
export interface Moment extends Arrival {
  /** The message's own time, or `published` if it has none. */
  readonly stamp: number;
  /** As `stamp`, but running on while the controller repeats a stamp, as those that stamp in whole seconds do. */
  readonly clock: number;
  /** How far the controller's true time may be past `stamp`: a second if it rounds its stamps down. */
  readonly slack: number;
  readonly hasOwnTime: boolean;
  /** False in failure, off or standby, and for 15 s afterwards. No signal is judged then. */
  readonly isRegular: boolean;
}
