import { fields } from "../../core/fields.js";
import { ADMIN_STATES, ATTRIBUTE_TYPES, POLICY_TYPES, QUALITIES, REQUEST_TYPES } from "./choices.js";

const DAYS = "MON|TUE|WED|THU|FRI|SAT|SUN";
const CALLER_AND_CALLEE = "SOURCE_URI_USER=0|SOURCE_URI_HOST|DEST_URI_USER|DEST_URI_HOST";
const ASSERTED_IDENTITY = "P_ASSERTED_IDENTITY_DISPLAY_NAME|P_ASSERTED_IDENTITY_USER|P_ASSERTED_IDENTITY_HOST";
const CHANGEABLE = `${CALLER_AND_CALLEE}|DEST_IP_ADDR|DEST_PORT|DEST_PROTOCOL|USER_CREDENTIALS_USER_NAME|USER_CREDENTIALS_PASSWORD|${ASSERTED_IDENTITY}`;
const TAGS = `${CHANGEABLE}|TAG_1|TAG_2|TAG_3|CREDENTIALS|DISCARD_CREDENTIALS|INCOMING_CUSTOMER_TAG|OUTGOING_CUSTOMER_TAG|X_ARM_INFO_1|X_ARM_INFO_2|X_ARM_INFO_3`;
const SEARCHABLE = `${CALLER_AND_CALLEE.replace("=0", "")}|CONTACT_URI_USER|CONTACT_URI_HOST|CONTACT_URI_PORT|${ASSERTED_IDENTITY}`;

const TRIGGERS = `
  isTriggerInitialOnly       bool  A new call
  isTrigger3xx               bool  A call that a 3xx response redirected
  isTriggerRefer             bool  A call that REFER transferred
  isTriggerBrokenConnection  bool  A call whose media stream broke
  isTriggerFaxRerouting      bool  A call that turned out to be a fax`;

const numbers = (name: string, about: string): string => `
  ${name}           object                     ${about}
  .attributes       [object]                   Single prefixes or hosts
  ..type            ${ATTRIBUTE_TYPES}         Which of the two it is
  ..value           text                       The prefix or the host
  .attributeGroups  [/routing/attributeGroup]  Groups of them`;

/** `mark` is `!` for a new rule, which must say where it goes. */
const rule = (mark: string): string => `
  name!                  text                   A name that is unique in its group
  adminState!            ${ADMIN_STATES}        A locked rule matches no call
  rrGroupId${mark}       /routing/routingGroup  Its routing group
  prevRRId${mark}        /routing/routingRule   The rule before it, or -1 to be the first
  nextRRId${mark}        /routing/routingRule   The rule after it, or -1 to be the last
  requestType            ${REQUEST_TYPES}       Which SIP requests it is for
  sourceNodes            [/topology/node]       Match calls from these nodes
  sourcePcons            [/topology/peerCon]    Match calls from these peer connections
  sourceReroutePcons     [/topology/peerCon]    Match calls that these peer connections rerouted
  sourceTopologyGroups   [/topology/group]      Match calls from these resource groups
  sourceUserGroups       [/identity/userGroup]  Match calls from these user groups
  dstUserGroups/dstUserGroup  [/identity/userGroup]  Match calls to these user groups
  sourceCustomers        [/topology/customer]   Match calls from these customers
  destCustomers          [/topology/customer]   Match calls to these customers
  allSourceCustomers     bool                   Match calls from any customer
  allDestCustomers       bool                   Match calls to any customer
  isRegisteredUsers      bool                   Match calls to users who are registered at an SBC
  ${numbers("sourceRRAttr", "Match these callers")}
  ${numbers("destRRAttr", "Match these callees")}
  sipHeaders             [object]               Match these SIP headers
  .name                  text                   The header
  .value                 text                   Its value
  tags                   [object]               Match what Policy Studio has set
  .tag                   ${TAGS}                The part of the call
  .value                 text                   Its value
  .rrId                  int                    The id of this rule
  tbrConditionsIds       [int]                  Match only during these time conditions
  ${TRIGGERS}
  minSecureLogix         int                    The lowest SecureLogix score that matches; give both ends
  maxSecureLogix         int                    The highest SecureLogix score that matches
  isActionDirective      bool                   Match on the directive that SecureLogix gives
  actionDirectiveType    ALLOW=0|BLOCK          That directive
  actions!               [object]               Where calls go; each entry needs a node or a VoIP peer
  .nodeId                /topology/node         Send to this node
  .peerConnectionId      /topology/peerCon      Send over this peer connection of that node
  .voipPeerId            /topology/voippeer     Send to this VoIP peer
  .topologyGroupId       /topology/group        Send to a member of this resource group
  .attemptsInTopologyGroup  int                 How many members to try
  .viaNodes              [/topology/node]       Pass through these nodes
  .registeredUsers       bool                   Send to where the callee is registered
  .destTypeRequestUri    bool                   Send to the Request-URI
  .continueWithNodeInternalTables  bool         Let the node route by its own tables
  .priority              int                    The order in which actions are tried
  .weight                int                    Its share among actions of the same priority
  .isEquallyBalanced     bool                   Give those actions equal shares
  .routingAttempts       int                    How many routes to try
  .discard               bool                   Reject the call; this action must be alone and last
  .sipReason             int                    The SIP response of that rejection, from 400 to 699
  .srcNormalizationGroupId   /normalization/group  The group that rewrites the caller
  .destNormalizationGroupId  /normalization/group  The group that rewrites the callee
  .srcNormalizationFromHeader      bool         Rewrite the caller in From
  .srcNormalizationPAIHeader       bool         Rewrite the caller in P-Asserted-Identity
  .srcNormalizationPPIHeader       bool         Rewrite the caller in P-Preferred-Identity
  .customerNormalizationSIPHeader  bool         Rewrite the customer's SIP header
  discard                bool                   Reject the calls that match
  sipReason              int                    The SIP response of that rejection, from 400 to 699; otherwise 0
  quality                ${QUALITIES}           The least quality of a route: FAIR or GOOD
  privacy                TRANSPARENT=0|TRANSPARENT_WITH_PRIVACY_ID|ANONYMOUS_CALLER|IDENTIFY_CALLER  How the caller's identity is passed on
  isEmergency            bool                   Give its calls priority
  eventOnMatch           bool                   Raise an event for each call that matches`;

export const NEW_RULE = fields(rule("!"));
export const RULE = fields(rule(""));

const group = (neighbours: string): string => `
  name!             text             A unique name
  adminState!       ${ADMIN_STATES}  The rules of a locked group match no call
  tbrConditionsIds  [int]            Its rules match only during these time conditions
  ${neighbours}`;

export const NEW_GROUP = fields(
  group(`
  prevRRGroupId!  /routing/routingGroup  The group before it, or -1 to be the first
  nextRRGroupId!  /routing/routingGroup  The group after it, or -1 to be the last`),
);

export const GROUP = fields(
  group(`
  prevRRId/prevRRGroupId  /routing/routingGroup  To move it: the group before it, or -1
  nextRRId/nextRRGroupId  /routing/routingGroup  To move it: the group after it, or -1`),
);

const SIP_RESPONSE_LINES = `
  sipResponseNumber!      int                      The SIP response code, which must be unique
  sipResponseDescription  text                     What the code means
  reroute!                bool                     Try another route after this response
  sipReasonGroupId        /routing/sipReasonGroup  The group that it belongs to`;

export const SIP_RESPONSE = fields(SIP_RESPONSE_LINES);

export const SIP_REASON_GROUP = fields(`
  name!                 text      Its name
  description           text      What it is for
  isDefault             bool      Use it for peer connections that name no group
  sipResponseBehaviors  [object]  Its SIP responses
  ${SIP_RESPONSE_LINES.replaceAll("\n  ", "\n  .")}`);

export const TEST_ROUTE = fields(`
  srcUser                  text               The calling number or user
  destUser                 text               The called number or user
  srcHost                  text               The calling host
  destHost                 text               The called host
  srcPeerConnection        /topology/peerCon  The peer connection on which the call comes in
  srcNode                  /topology/node     The node on which the call comes in
  routerId                 /server            The router to ask
  maxRoutes                int                The most routes to find; 6 by default
  maxRoutesPerDestination  int                The most routes to one destination; 2 by default
  ${TRIGGERS}
  headers                  [object]           SIP headers of the call
  .name                    Contact            The header
  .value                   text               Its value, such as <sip:401@192.0.2.1>`);

export const TIME_CONDITION = fields(`
  name!          text                       Its name
  type!          DAILY|WEEKLY|PERIOD|RANGE  How the days and times are read
  days!          [object]                   DAILY takes all seven with the same times; RANGE takes the first and the last
  .day           ${DAYS}                    The day of the week
  .startTime     text                       Such as 08:00:00.000; without times, the whole day counts
  .endTime       text                       Such as 17:30:00.000
  startDateTime  text                       For PERIOD: its start, such as 2026-03-02T08:00:00.000Z
  endDateTime    text                       For PERIOD: its end
  startDay       ${DAYS}                    For RANGE: its first day
  endDay         ${DAYS}                    For RANGE: its last day`);

export const ATTRIBUTE_GROUP = fields(`
  name!    text                     A unique name
  type!    text:${ATTRIBUTE_TYPES}  What its values are
  values!  [text]                   The prefixes or hosts`);

export const ATTRIBUTE_PATCH = fields(`
  add     [text]  Prefixes or hosts to add
  remove  [text]  Prefixes or hosts to remove`);

const REWRITES = `
  normalizationAttrs!  [object]  The rules; one that is left out is deleted
  .priority            int       The order in which the rules run
  .regEx/regExp        text      The regular expression to find
  .replacement         text      What takes the place of the match
  .description         text      What the rule is for`;
const TEST_STRING = "testString!  text  The number or text to run the rules on";

export const NORMALIZATION_GROUP = fields(`groupName!  text  A unique name${REWRITES}`);
export const NORMALIZATION_TEST = fields(TEST_STRING);
export const NORMALIZATION_DRAFT = fields(TEST_STRING + REWRITES);

export const BLACKLIST_ENTRY = fields(`
  Number!   text            The phone number
  policyId  /callSetupRule  The Policy Studio rule that blocks it
  startBT   int             When the block starts; 0 by default
  endBT     int             When the block ends
  hits      int             How many calls it has made`);

export const POLICY_RULE = fields(`
  name!                text                   Its name
  type                 ${POLICY_TYPES}        What it does: look up a user, ask a web service, authenticate, block or count
  adminState           UNLOCKED|LOCKED        A locked rule matches no call
  priority             int                    Its rank among the rules
  prevId               /callSetupRule         The rule before it, or -1 to be the first
  nextId               /callSetupRule         The rule after it, or -1 to be the last
  flow                 STOP|CONTINUE|CONTINUE_TO_RULE  What happens after a match
  continueToRuleId     /callSetupRule         The rule for CONTINUE_TO_RULE
  requestType          ${REQUEST_TYPES}       Which SIP requests it is for
  nodeIds              [/topology/node]       Match calls from these nodes
  pConIds              [/topology/peerCon]    Match calls from these peer connections
  reroutePconIds       [/topology/peerCon]    Match calls that these peer connections rerouted
  topologyGroupIds     [/topology/group]      Match calls from these resource groups
  srcUserGroupIds/srcUserGroupsIds    [/identity/userGroup]  Match calls from these user groups
  destUserGroupIds/destUserGroupsIds  [/identity/userGroup]  Match calls to these user groups
  isRegisteredUsers    bool                   Match calls to users who are registered at an SBC
  ${numbers("srcAttr", "Match these callers")}
  ${numbers("destAttr", "Match these callees")}
  sipHeaders           [object]               Match these SIP headers
  .Name                text                   The header
  .callSetupRuleId     int                    The id of this rule
  searchFields         [object]               The parts of the call by which a user is sought
  .field               ${SEARCHABLE}          The part of the call
  .propertyDicEntryIds [/identity/dicAttribute]  The user's attributes to compare it with
  actionFields         [object]               The parts of the call that are replaced
  .field               ${CHANGEABLE}          The part of the call
  .propertyDicEntryIds [/identity/dicAttribute]  The user's attributes to take the value from
  numberPortabilityId  /numberPortability/implementation  For NUMBER_PORTABILITY: the web service
  didMatchType         SRC_AND_DEST|DEST|SOURCE  For number masking: which numbers identify a call
  direction            OUTGOING|INCOMING      For number masking: the direction of the call
  poolId               /routing/attributeGroup  For number masking: the group with the numbers to hand out
  callExpirationTime   int                    For number masking: for how many seconds a call back works
  didXHeader           text                   For number masking: an X-ARM- header that gets the callee
  srcNormalizationGroupId  /normalization/group  For number masking: rewrites the caller before it is stored
  destNormalizationGroupId/setDestNormalizationGroupId  /normalization/group  For number masking: rewrites the callee before it is stored
  sourceOrDestinationNumber      SOURCE=0|DESTINATION  For blocking and counting: which number is counted
  callOccursMoreThanNumberTimes  int          The count above which the rule acts
  callWithinNumberSeconds        int          For BLACK_LIST: the seconds over which calls are counted
  blockNumberDuration  int                    For how many minutes a number is blocked or counted
  didCountDurationType MINUTES|TIME_OF_DAY    Whether a count ends after those minutes or at a time of day
  didCountTimeOfDay    text                   That time of day
  alarmEnabled         bool                   Raise an alarm when the rule acts
  ${numbers("whiteAttr", "Never block these numbers")}`);

export const SIP_CONDITION_GROUP = fields(`
  name!              text      Its name
  conditions         [object]  Its conditions
  .subject           text      The part of the SIP message to test
  .operator          equal|notEqual|greater|greaterEqual|smaller|smallerEqual|contain|notContain|prefix|suffix|lenEqual|lenGreater|lenSmaller|regex|exist|notExist|belong  The test
  .values            [text]    What the subject is compared with
  .prefixGroups      [/routing/attributeGroup]  The groups for belong
  .logicalOperator   and|or    How it combines with the other conditions
  .priority          int       The order in which conditions are tested
  .description       text      What it is for
  .conditionGroupId  int       The id of this group`);

export const SIP_MANIPULATION_GROUP = fields(`
  name!                  text                     Its name
  manipulations          [object]                 Its changes
  .actionSubject         text                     The part of the SIP message to change
  .actionType            add|remove|modify|addPrefix|addSuffix|removePrefix|removeSuffix|normalization|randomFromPool|sendByWebService  The change
  .actionValue           text                     The value for that change
  .conditionGroupId      /sipCondition/group      Change only messages that meet these conditions
  .normalizationGroupId  /normalization/group     The group for normalization
  .prefixGroupId         /routing/attributeGroup  The pool for randomFromPool
  .webServiceId          /numberPortability/implementation  The service for sendByWebService
  .requestMethod         GET|POST|PUT|PATCH       The method of the request to that service
  .requestUrlSuffix      text                     What follows the service's URL
  .requestContentType    NONE|APPLICATION_JSON    The type of the request's body
  .requestBody           text                     The request's body
  .priority              int                      The order in which changes are made
  .description           text                     What it is for
  .manipulationGroupId   int                      The id of this group`);

export const CAC_PROFILE = fields(`
  name!          text  Its name
  totalLimit     int   The most sessions at once; give this or the next two
  incomingLimit  int   The most incoming sessions at once
  outgoingLimit  int   The most outgoing sessions at once`);

export const WEB_SERVICE = fields(`
  name!                       text      Its name
  numberPortabilityAgentType  choice    Its kind, from "number-portability template list"
  params                      [object]  The parameters that this kind has
  .name                       text      The parameter
  .uiName                     text      Its label in the web interface
  .value                      text      Its value
  .type                       stringType=0|numberType|booleanType  The type of that value`);
