#pragma once

#include "api/operation.h"
#include "service/http/request_parser.h"

namespace tessera::service {

// Throws for what is wrong with a POST and can be told before its body is read.
void check_before_upload(const api::Operation& operation, const RequestHead& head);

// The file, and the options from the query and from a form's fields. Fields that name no option
// are left out, with a warning.
api::Request operation_request(const api::Operation& operation, const RequestHead& head,
                               ByteSpan body);

}  // namespace tessera::service
