import { fields } from "../../core/fields.js";
import { CAC_STATES, CUSTOMER_STATES, GROUP_TYPES, PEER_TYPES } from "./choices.js";

const POLICIES = "ROUND_ROBIN|STICKY_PRIMARY|STICKY_LAST_AVAILABLE";

const position = (mark = ""): string => `
  x${mark}  int  The horizontal position on the map
  y${mark}  int  The vertical position on the map`;

const directions = (network: string): string => `
  connections!           [object]                      Two entries: one for each direction
  .srcNodeId             /${network}/node              The node where this direction starts
  .destNodeId            /${network}/node              The node where it ends
  .srcRoutingInterface   /${network}/routingInterface  The interface at the start
  .destRoutingInterface  /${network}/routingInterface  The interface at the end`;

export const LOCATION = fields(`
  id!  int  The item to move
  ${position("!")}`);

export const NEW_NODE = fields(`
  name!              text                   A unique name
  ipAddr!            text                   Its IP address or host name
  transportType      HTTPS|HTTP             How ARM talks to it
  userName           text                   The user with which ARM logs in to it
  credentialsId      /security/credentials  The credentials with which ARM logs in to it
  operatorId         /security/operator     The operator as which it logs in to ARM
  type               text                   Third-party, for a node of another vendor
  routingInterfaces  [object]               Its routing interfaces
  .name              text                   The name of the interface
  .controlIpAddr     text                   The IP address of the SIP interface
  .udpPort           int                    The UDP port, or 0
  .tcpPort           int                    The TCP port, or 0
  .tlsPort           int                    The TLS port, or 0
  ${position()}`);

const NODE_LOGIN = `
  name                   text        A unique name
  transportType          HTTPS|HTTP  How ARM talks to it
  useGeneralCredentials  bool        Log in to it with the credentials of the security settings
  userName/username      text        The user with which ARM logs in to it`;

export const NODE = fields(`${NODE_LOGIN}
  routingServerPolicy  ${POLICIES}|STICKY_LAST_AVALIABLE  How it chooses a router; the manual has both spellings
  routingServers       [object]               The routers that it asks
  .id                  /server                The router
  .priority            int                    The lowest is asked first
  .status              AVAILABLE|UNAVAILABLE  The state of the router`);

export const NEW_PEER_CONNECTION = fields(`
  name!       text                The name of the virtual peer connection
  nodeId!     /topology/node      The node that it starts from
  voipPeerId  /topology/voippeer  The VoIP peer that it leads to
  weight      int                 Its cost in the search for a path; 50 by default`);

export const PEER_CONNECTION = fields(`
  name                      text                     Its name
  weight                    int                      Its cost in the search for a path
  nodeId                    /topology/node           The node that it starts from
  voipPeerId                /topology/voippeer       The VoIP peer that it leads to
  srcNormalizationGroupId   /normalization/group     The group that rewrites the caller
  destNormalizationGroupId  /normalization/group     The group that rewrites the callee
  callsQuotaId              /calls/quota             Its call quota
  cacProfileId              /cac/profile             Its CAC profile
  sipReasonGroupId          /routing/sipReasonGroup  The SIP responses after which another route is tried
  quality                   object                   Which measures count; null follows the global settings
  .MOS                      object                   Voice quality
  ..isUsed                  bool                     Count it
  .ASR                      object                   The share of calls that are answered
  ..isUsed                  bool                     Count it
  customerId                text                     The identifier of the customer
  callDirection             IN=0|OUT                 The direction of calls, for SecureLogix`);

const VOIP_PEER_LINES = `
  name!        text                Its name
  deviceType!  text:${PEER_TYPES}  What kind of system it is`;

export const VOIP_PEER = fields(VOIP_PEER_LINES);

const CONNECTION_LINES = `
  name!   text    A unique name
  weight  1..100  Its cost in the search for a path; 50 by default`;

export const CONNECTION = fields(CONNECTION_LINES);

export const NEW_CONNECTION = fields(`${CONNECTION_LINES}
  type  REGULAR|NODE_TO_THIRD_PARTY  Whether one end is another vendor's node
  ${directions("topology")}`);

export const ROUTING_INTERFACE = fields(`
  name!           text            Its name
  controlIpAddr!  text            The IP address of the SIP interface; unique together with the ports
  udpPort!        int             The UDP port, or 0
  tcpPort!        int             The TCP port, or 0
  tlsPort!        int             The TLS port, or 0
  nodeId          /topology/node  Its node; the manual lists this for reading only`);

const GROUP_LINES = `
  name!      text   A unique name
  elements!  [int]  The ids of its members`;

export const GROUP = fields(GROUP_LINES);

export const NEW_GROUP = fields(`${GROUP_LINES}
  type!  ${GROUP_TYPES}  What kind its members are`);

export const GROUP_PATCH = fields(`
  name!   text   A unique name; the present one by default
  add     [int]  The ids of members to add
  remove  [int]  The ids of members to remove`);

export const CUSTOMER = fields(`
  name!             text                       A unique name
  adminState!       ${CUSTOMER_STATES}         Whether an operator has locked it
  cacState!         ${CAC_STATES}              Which calls admission control blocks
  attributeGroups!  [/routing/attributeGroup]  The groups with its number prefixes
  sipHeaderName!    CONTACT_HOST=0             The SIP header by which its calls are recognised
  sipHeaderValue!   text                       The value that this header must have
  cacProfileId      /cac/profile               Its CAC profile`);

export const CLUSTER = fields(`
  id!     text    The cluster to change
  name!   text    Its name
  nodes!  [text]  The ids that the web interface gives its nodes
  ${position("!")}`);

export const ARCHIVED_NODE = fields(`
  serialId  text  The serial number of the node
  userName  text  The user with which ARM logs in to it
  password  text  That user's password
  region    text  Its region`);

export const ROUTER = fields(`
  name!            text              Its name
  address!         text              Its IP address
  type             ROUTING           The kind of server
  protocol         text:http=1|https How nodes talk to it
  port             int               The port on which it answers nodes
  confRouterPort   int               The port on which it answers the Configurator
  nodes            [/topology/node]  The nodes that use it
  upgradeSequence  int               Its turn in an upgrade`);

export const ROUTER_GROUP = fields(`
  name!                text                                  Its name
  policyBetweenGroups  STICKY_PRIMARY|STICKY_LAST_AVAILABLE  How a node chooses a subgroup
  policyInsideGroup    ${POLICIES}                           How it chooses a router in that subgroup
  groups               [object]                              The subgroups
  .id                  int                                   The id of the subgroup
  .servers             [object]                              Its routers
  ..id                 /server                               The router
  ..priority           1..10                                 Its rank in the subgroup`);

const PLANNED_QUALITY = "result  UNKNOWN|BAD|FAIR|GOOD  The quality to plan with";

export const NEW_PLANNED_NODE = fields(`
  ipAddr!       text           Its IP address
  productType!  SBC|GW|HYBRID  What kind of device it is
  userName      text           The user with which ARM logs in to it; Admin by default
  password      text           That user's password
  ${position("!")}`);

export const PLANNED_NODE = fields(`${NODE_LOGIN}
  password          text  That user's password
  ipAddress/ipAddr  text  Its IP address`);

export const NEW_PLANNED_PEER_CONNECTION = fields(`
  name!                    text                        Its name
  nodeId!                  /planning/node              The node that it starts from
  peerConnectionNodeType!  IPGroup=0|TrunkGroup        What it is on that node
  weight!                  int                         Its cost in the search for a path
  voipPeerId               /planning/voippeer          The VoIP peer that it leads to; null makes a new one
  riId                     /planning/routingInterface  Its routing interface; null takes a dummy one`);

export const PLANNED_PEER_CONNECTION = fields(`
  name!       text                Its name
  voipPeerId  /planning/voippeer  The VoIP peer that it leads to
  ${PLANNED_QUALITY}`);

export const NEW_PLANNED_VOIP_PEER = fields(VOIP_PEER_LINES + position("!"));

export const NEW_PLANNED_CONNECTION = fields(CONNECTION_LINES + directions("planning"));

export const PLANNED_CONNECTION = fields(`${CONNECTION_LINES}
  ${PLANNED_QUALITY}`);
