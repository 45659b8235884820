// The enumerations that bodies, filters and tables share, written as `fields` reads them.

export const ADMIN_STATES = "UNLOCKED=0|LOCKED";
/** A customer's states are numbered from 1, and in the opposite order to those of a node. */
export const CUSTOMER_STATES = "LOCKED=1|UNLOCKED";
export const CAC_STATES = "UNBLOCK=0|BLOCK|BLOCK_INCOMING|BLOCK_OUTGOING";
export const QUALITIES = "BAD=0|FAIR|GOOD|UNKNOWN";
export const REQUEST_TYPES = "CALL=0|REGISTER";
export const SEVERITIES = "cleared=0|indeterminate|warning|minor|major|critical";
export const PEER_TYPES = "NA=0|PSTN|SIP_TRUNK|PBX|IP_PBX|IP_PHONES";
export const GROUP_TYPES = "NODE|PEER_CONNECTION|VOIP_PEER";
export const ATTRIBUTE_TYPES = "PREFIX=0|HOST_NAME";
export const ROLES = "ADMIN=1|SECURITY_ADMIN|DEVICE|ROUTER|MONITOR|NONE=100";
export const IDENTITY_TYPES = "LDAP=0|AZURE|UMP";
export const REPOSITORY_STATES = "INITIALIZING=0|ACTIVE|ERROR";
export const SYSLOG_SOURCES = "TOPOLOGY=0|ROUTER";
export const POLICY_TYPES = "USER=0|NUMBER_PORTABILITY|CREDENTIALS|BLACK_LIST|DIDS_COUNT_MATCH";
