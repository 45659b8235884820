import { fields } from "../../core/fields.js";
import { ROLES } from "./choices.js";

const LOGIN = `
  userName/username!  text  The login name
  password!           text  The password`;

export const OPERATOR = fields(`${LOGIN}
  role!  text:${ROLES}  Its rights; only SECURITY_ADMIN may manage operators`);

export const CREDENTIALS = fields(`${LOGIN}
  role/type!   text:${ROLES}  Where ARM uses them
  description  text           What they are for`);

export const CERTIFICATE = fields(`
  alias!  text  What to call the certificate
  value!  text  The certificate, in base64`);

export const NTP_SERVER = fields(`
  serverName!  text  Its name
  address!     text  Its IP address or host name`);

export const KEYSTORE = fields(`
  cn!         text    The common name of the certificate
  ou          text    The organisational unit
  o           text    The organisation
  l           text    The town
  st          text    The state or province
  c           text    The country
  sanDNS      [text]  Further host names
  sanIP       [text]  Further IP addresses
  sanEmail    [text]  Further e-mail addresses
  sanURI      [text]  Further URIs
  keyAlg      RSA|EC  The kind of key
  keySize     int:2048|3072|256|384  Its bits; the last two are for EC
  signAlg     SHA256withRSA|SHA384withRSA|SHA512withRSA|SHA256withECDSA|SHA384withECDSA|SHA512withECDSA  The kind of signature
  validity    int     For how many days it is valid; 365 by default
  keyUsage    [digitalSignature|nonRepudiation|keyEncipherment|dataEncipherment|keyAgreement|keyCertSign|cRLSign|encipherOnly|decipherOnly]  What the key may do
  extendedkeyUsage/extendedKeyUsage  [serverAuth|clientAuth|codesigning|emailProtection|timestamping|OCSPSigning|anyExtendedKeyUsage]  What the certificate may be used for
  keyUsageCritical          bool  Mark the first of those lists as critical
  extendedKeyUsageCritical  bool  Mark the second as critical
  storepass!  text    The password of the keystore`);

export const SECURITY = fields(`
  verifyCertificate             bool  Check the certificates of the servers that ARM connects to
  verifyCertificateSubjectName  bool  Check their names too
  sessionTimeout                int   How long a login lasts: written in seconds, but read in hours
  inactivityPeriod              int   How long it may be idle: written in seconds, but read in minutes
  httpHttpsEnabled              bool  Accept HTTP beside HTTPS
  userName                      text  The user with which ARM logs in to nodes
  Password                      text  That user's password
  configuratorIpAddress         text  The IP address of the Configurator
  configuratorHostname          text  Its host name
  IsConfCommunicationIpBased    bool  Give others that address rather than that name`);

const TEST_LOGIN = `
  testConnectivity  object  The login to try
  .name             text    The user
  .password         text    That user's password`;

const LDAP_LINES = `
  host                   text    The host name of the LDAP server
  port                   int     Its port
  isEnabled              bool    Let operators log in through LDAP
  isSSLEnabled/isSSL     bool    Connect with LDAPS
  certificate            text    The certificate to trust for LDAPS
  dn                     text    The name with which ARM binds
  password               text    The password for that
  baseObject             text    Where the search for an operator starts
  mappings               object  How an entry gives an operator
  .userNameAttribute     text    The attribute with the login name
  .permissionsAttribute  text    The attribute that decides the role
  .adminMapping          text    Its value for ADMIN
  .securityAdminMapping  text    Its value for SECURITY_ADMIN
  connectTimeout         int     How long to wait for a connection
  isReferralEnabled      bool    Follow referrals to other servers`;

export const LDAP = fields(LDAP_LINES);
export const LDAP_TEST = fields(LDAP_LINES + TEST_LOGIN);

const RADIUS_LINES = `
  host          text  The host name or IP address of the RADIUS server
  port          int   Its port
  isEnabled     bool  Let operators log in through RADIUS
  sharedSecret  text  The secret that ARM shares with it
  defaultRole   REJECT|MONITOR|ADMIN|SECURITY_ADMIN  The role of a user for whom the server names none
  retryCount    int   How often to try again
  timeout       int   How long to wait for an answer`;

export const RADIUS = fields(RADIUS_LINES);
export const RADIUS_TEST = fields(RADIUS_LINES + TEST_LOGIN);

export const AZURE = fields(`
  isEnabled             bool  Let operators log in through Azure AD
  tenantID              text  The id of the tenant
  clientId              text  The id of ARM's application there
  clientSecret          text  That application's secret
  monitorMapping        text  The app role that gives MONITOR
  adminMapping          text  The app role that gives ADMIN
  securityAdminMapping  text  The app role that gives SECURITY_ADMIN`);

export const ROUTING = fields(`
  maxRoutes                     1..10  The most routes for a call; 6 by default
  maxRoutesPerAction            1..10  The most routes for one action; 2 by default
  maxOfPconsPerVoippeer/maxRoutesPerVoippeer  1..10  The most peer connections to one VoIP peer; 2 by default
  maxUnselectedRulesToBeShown   1..10  The most passed-over rules that a test shows
  enableRerouteGroupOf3XX       bool   After a 3xx response, take the group that rerouted as the source
  enableRerouteGroupOfRefer     bool   After REFER, do the same`);

export const NORMALIZATION = fields(`
  srcNormalization   /normalization/group  The group that rewrites every caller before routing
  destNormalization  /normalization/group  The group that rewrites every callee before routing`);

const measure = (name: string, about: string): string => `
  ${name}          object  ${about}
  .isUsed          bool    Count it
  .lowerThreshold  number  The limit between bad and fair
  .upperThreshold  number  The limit between fair and good`;

export const QUALITY = fields(`
  isQualityEnabled  bool  Route by quality
  samplingTime      int   The seconds between a node's reports; 60 by default
  ${measure("MOS", "Voice quality")}
  ${measure("ASR", "The share of calls that are answered")}`);

export const CALLS = fields(`
  enabled                      bool         Keep records of calls
  limit                        0..10000000  The most calls to keep
  threshold                    int          The time after which an open call counts as ended
  includeCdrInSuccessfulCalls  bool         Keep every CDR of a call that succeeded
  includeCdrInPartialCalls     bool         Keep every CDR of a call whose records are incomplete`);

export const REGISTERED_USERS = fields("enabled  bool  Track which users are registered at the SBCs");

export const REGISTRATION = fields(`
  Enabled                 bool                    Route REGISTER requests
  registrationPropertyId  /identity/dicAttribute  The attribute that says whether a user's are routed
  dialablePropertyIds/dailablePropertyIds  [/identity/dicAttribute]  The attributes by which the To header finds the user`);

export const ANALYTICS = fields(`
  host1     text  A host from which the user analytics may connect; % is any
  host2     text  A second such host
  host3     text  A third such host
  password  text  That user's password, without commas, semicolons, backslashes or single quotes`);

export const LICENCE_ALARM = fields(
  "numberOfSessionsAlarmWarning!  0..100  The percentage of the licensed sessions at which to warn",
);

export const QUOTA_WARNING = fields("warningThreshold  int  How much of a quota is used when ARM warns");

export const CAC_WARNING = fields(`
  enabled           bool    Warn before a CAC limit is reached
  warningThreshold  0..100  The percentage of the limit at which to warn`);

export const RETENTION = fields(`
  historyInDays       int  For how many days statistics are kept
  historyInDaysQuota  int  For how many days those of quotas are kept`);
