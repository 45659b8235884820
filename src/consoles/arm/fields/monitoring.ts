import { fields } from "../../core/fields.js";
import { SEVERITIES, SYSLOG_SOURCES } from "./choices.js";

const words = (text: string): string => text.trim().replace(/\s+/g, "|");

// The manual has ALTERNATIVE both with and without its misprint.
const STATISTICS = words(`
  DESTINATION_CALL TRANSIENT_CALL HITS NO_MATCH_RULE LAST ACCUMULATED_DURATION
  SOURCE_CALL_1ST_ROUTING_ATTEMPTS SOURCE_CALL_ALTERNATIVE_ROUTING_ATTEMPTS SOURCE_CALL_ATLTERNATIVE_ROUTING_ATTEMPTS
  SOURCE_CALL_FAILED_ROUTING_ATTEMPTS SOURCE_CALL_DISCARD_ROUTING_ATTEMPTS SOURCE_CALL_DROP_ROUTING_REQUEST
  ROUTING_RULE_ACTION_1ST_MATCH ROUTING_RULE_ACTION_2ND_MATCH ROUTING_RULE_ACTION_3RD_MATCH
  ROUTING_RULE_ACTION_TRY ROUTING_RULE_ACTION_FAIL REGISTRATION_ROUTED REGISTRATION_UNROUTED REGISTRATION_BLOCKED
  SESSION_COUNT_AVERAGE SESSION_COUNT_MIN SESSION_COUNT_MAX SESSION_TOTAL_AVERAGE SESSION_TOTAL_MIN SESSION_TOTAL_MAX
  SESSION_INCOMING_AVERAGE SESSION_INCOMING_MIN SESSION_INCOMING_MAX
  SESSION_OUTGOING_AVERAGE SESSION_OUTGOING_MIN SESSION_OUTGOING_MAX INCOMING_CAC OUTGOING_CAC COMBINED_CAC`);

const ELEMENTS = words(`arm router node pcon connection voipPeer customer resourceGroup callsQuota
  routingGroup routingRule routingRuleAction topRoutes`);

const ALARM_TYPES = words(`other=0 communicationsAlarm qualityOfServiceAlarm processingErrorAlarm equipmentAlarm
  environmentalAlarm integrityViolation operationalViolation physicalViolation securityServiceOrMechanismViolation
  timeDomainViolation`);

const CAUSES = words(`other=0 adapterError applicationSubsystemFailure bandwidthReduced callEstablishmentError
  communicationsProtocolError communicationsSubsystemFailure configurationOrCustomizationError congestion corruptData
  cpuCyclesLimitExceeded dataSetOrModemError degradedSignal dteDceInterfaceError enclosureDoorOpen equipmentMalfunction
  excessiveVibration fileError fireDetected floodDetected framingError heatingVentCoolingSystemProblem
  humidityUnacceptable inputOutputDeviceError inputDeviceError lanError leakDetected localNodeTransmissionError
  lossOfFrame lossOfSignal materialSupplyExhausted multiplexerProblem outOfMemory ouputDeviceError performanceDegraded
  powerProblem pressureUnacceptable processorProblem pumpFailure queueSizeExceeded receiveFailure receiverFailure
  remoteNodeTransmissionError resourceAtOrNearingCapacity responseTimeExcessive retransmissionRateExcessive
  softwareError softwareProgramAbnormallyTerminated softwareProgramError storageCapacityProblem temperatureUnacceptable
  thresholdCrossed timingProblem toxicLeakDetected transmitFailure transmitterFailure underlyingResourceUnavailable
  versionMismatch authenticationFailure breachOfConfidentiality cableTamper delayedInformation denialOfService
  duplicateInformation informationMissing informationModificationDetected informationOutOfSequence intrusionDetection
  keyExpired nonRepudiationFailure outOfHoursActivity outOfService proceduralError unauthorizedAccessAttempt
  unexpectedInformation`);

export const THRESHOLD = fields(`
  name!           text           Its name
  isEnabled!      bool           Whether it raises alarms
  alarmSeverity!  ${SEVERITIES}  The severity of those alarms
  elementType!    ${ELEMENTS}    The kind of element that it watches
  allElements!    bool           Watch every element of that kind
  elementsIds     [int]          Otherwise, the ids of those to watch
  thresholds!     [object]       The limits
  .statisticType  ${STATISTICS}  What is counted; see "statistics threshold structure"
  .highWatermark  int            The alarm is raised above this
  .lowWatermark   int            The alarm is cleared below this
  .alarmsCount    int            How many alarms it has raised`);

export const EXTERNAL_ALARM = fields(`
  source!        text            What raises the alarm
  identifier!    text            Its SNMP OID
  description!   text            What is wrong
  severity!      ${SEVERITIES}   How grave it is
  alarmType!     ${ALARM_TYPES}  Its kind
  probabyCause!  ${CAUSES}       Its likely cause; the manual spells the field so
  addInfo1       text            Further information
  addInfo2       text            Still further information`);

export const ADDITIONAL_INFO_TEST = fields(`
  testValue         text                          The value to try the rule on
  matchingProperty  SRC_URI_NAME=0|SRC_URI_USER|SRC_URI_HOST|DST_URI_NAME|DST_URI_USER|DST_URI_HOST|SRC_IP_FROM_LYNC  The part of the call that finds the user
  matchingMethod    FULL=0|CONTAINS|NETWORK_MASK  How it is compared
  matchedProperty   /identity/dicAttribute        The user's attribute to compare it with
  template          text                          The text to add to the alarm
  eventType         int                           The kind of event; 15 by default
  eventName         text                          The name of that kind; Routing Rule Match by default`);

export const CALL_QUOTA = fields(`
  name!            text                           Its name
  quota            number                         The limit for one period
  periodicity      MONTHLY=1|WEEKLY|DAILY         How often it starts again
  firstDayOfWeek   MON=1|TUE|WED|THU|FRI|SAT|SUN  The day on which a week starts
  firstDayOfMonth  1..31                          The day on which a month starts
  blockCalls       bool                           Block calls once the limit is reached`);

export const SYSLOG_TARGET = fields(`
  host!        text                         The IP address of the syslog server
  port!        int                          Its port
  protocol!    UDP|TCP                      How messages travel
  enabled!     bool                         Whether messages are sent
  sourceType!  text:${SYSLOG_SOURCES}       Whose log is sent: the Configurator's or the routers'
  level!       INFO|TRACE|DEBUG|WARN|ERROR  The least severity that is sent`);

export const SNMP_TARGET = fields(`
  host!       text  The IP address of the SNMP manager
  port!       int   Its port
  community!  text  The SNMPv2 community`);

export const LOG_MESSAGE = fields("message!  text  The text to log");
