// For clang-tidy, read before each file. Debian 12's Boost steps past the ends of enums in constant
// expressions, which Clang 20 and later refuse. These definitions stand in for the five headers that do so.
#pragma clang system_header
#define BOOST_NUMERIC_CONVERSION_INT_FLOAT_MIXTURE_ENUM_FLC_12NOV2002_HPP
#define BOOST_NUMERIC_CONVERSION_SIGN_MIXTURE_ENUM_FLC_12NOV2002_HPP
#define BOOST_NUMERIC_CONVERSION_UDT_BUILTIN_MIXTURE_ENUM_FLC_12NOV2002_HPP
#define BOOST_TT_IS_SIGNED_HPP_INCLUDED
#define BOOST_TT_IS_UNSIGNED_HPP_INCLUDED

#include <boost/type_traits/integral_constant.hpp>

namespace boost {
template <class T>
struct is_signed : integral_constant<bool, __is_integral(T) && __is_signed(T)> {};
template <class T>
struct is_unsigned : integral_constant<bool, __is_integral(T) && __is_unsigned(T)> {};
}  // namespace boost

namespace boost::numeric {
enum int_float_mixture_enum : int { integral_to_integral, integral_to_float, float_to_integral, float_to_float };
enum sign_mixture_enum : int { unsigned_to_unsigned, signed_to_signed, signed_to_unsigned, unsigned_to_signed };
enum udt_builtin_mixture_enum : int { builtin_to_builtin, builtin_to_udt, udt_to_builtin, udt_to_udt };
}  // namespace boost::numeric
