import { fields } from "../../core/fields.js";
import { IDENTITY_TYPES, REPOSITORY_STATES } from "./choices.js";

const FILE_ACTIONS = "AddAndUpdateUsers=0|DeleteUsers|FullSyncAllUsers";

const SYNC_TIMES = `
  syncIntervalMinutes  int    The minutes between two syncs of what has changed
  fullSyncIntervalInDays/fullSyncIntervallInDays  int  The days between two full syncs
  fullSyncHour         0..23  The hour of a full sync
  fullSyncMinute       0..59  The minute of a full sync`;

export const USER = fields(`
  name!          text                    The user's name
  dicAttributes  [object]                The user's attributes, such as phone numbers
  .dicAttrId     /identity/dicAttribute  The attribute
  .value         text                    Its value`);

export const USER_GROUP = fields(`
  name!                text      A unique name
  associatedDialable!  text      The name of the attribute that holds the users' numbers
  conditions           [object]  What makes a user a member
  .dicAttrName         text      The name of the attribute to test
  .operator            EQUALS=0|NOT_EQUALS|CONTAINS|NOT_CONTAINS|NOTEQUALS=1  The test; the manual has both spellings
  .values              [text]    What the attribute is compared with`);

export const SERVER = fields(`
  name!                 text               A unique name
  type                  ${IDENTITY_TYPES}  The kind of directory
  host                  text               Its host name; for Azure, the tenant id
  port                  int                Its port, for LDAP
  dn                    text               The name to bind with; for UMP, the user
  password              text               The password; for Azure, the client secret
  sslEnabled            bool               Connect with TLS
  certificate           text               The certificate to trust, for LDAP
  baseObject            text               Where the search starts, for LDAP
  searchFilter          text               Which users to fetch
  groupSearchFilter     text               Which groups to fetch, for Azure
  advancedSearchFilter  bool               Use Azure's advanced queries
  fullGroupMembership   bool               Fetch all memberships of groups, for Azure
  pageSize              int                How many users to fetch at once
  timeout               int                The minutes to wait for a connection
  readTimeout           int                The seconds to wait for an answer
  ${SYNC_TIMES}
  dicAttrMapping        [object]           Which of the directory's attributes fills which of ARM's
  .dicAttrId            /identity/dicAttribute  ARM's attribute
  .aDAttrName           text               The directory's attribute
  .normalizationGroupId/normalizationGroup  /normalization/group  The group that rewrites the value`);

export const ATTRIBUTE = fields(`
  name!              text  A unique name
  description        text  What it holds
  dialable           bool  It holds a number that can be called
  primary            bool  Show it in the list of users
  defaultRemoteName  text  The LDAP attribute that usually fills it`);

export const FILE_REPOSITORY = fields(`
  name!                 text                      A unique name
  status                int:${REPOSITORY_STATES}  Its state
  delimiter             text                      The character between the columns
  isFileHasHeaders      bool                      The first line names the columns
  isNameUnique          bool                      Users are told apart by their names
  uniquePropertyId      /identity/dicAttribute    Otherwise, the attribute that tells them apart
  nameFileMapping       text                      The header of the column with the name
  nameFileLocation      int                       The number of that column, from 1
  dicAttrMapping        [object]                  Which column fills which attribute
  .dicAttrId            /identity/dicAttribute    The attribute
  .dicAttrName          text                      Its name
  .fileRepositoryAttrName      text               The header of the column
  .fileRepositoryAttrLocation  int                The number of the column
  .normalizationGroupId /normalization/group      The group that rewrites the value
  fileRepositorySyncSourceType    NO_SCHEDULING=0|LOCAL_FILE_PATH|AZURE_FILE_STORAGE  Where a scheduled sync finds the file
  fileRepositorySchedulingAction  ${FILE_ACTIONS} What a scheduled sync does with its rows
  fileRepositoryAction  ${FILE_ACTIONS}           What an update does with its rows
  syncIntervalHours     int                       The hours between two syncs; 24 by default
  localFileName         text                      The CSV file in /home/armAdmin on the Configurator
  validateChecksum      bool                      Check the file against the SHA-256 in a .txt file of the same name
  azureStorageConnectionString  text              The connection string of the Azure storage account
  azureStorageContainer text                      The container in that account
  azureStorageBlob      text                      The file in that container
  queryTimeout          int                       The seconds to wait for Azure; 120 by default`);

export const DEVICE_LOCATIONS = fields(`
  enabled             bool                    Fetch the locations of devices from OVOC
  matchingPropertyId  /identity/dicAttribute  The attribute that holds the phone number that OVOC knows
  locationPropertyId  /identity/dicAttribute  The attribute that gets the location
  ${SYNC_TIMES}`);
