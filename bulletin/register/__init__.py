"""Keeping the register of vehicle types and vehicles."""

from django.urls import register_converter

from bulletin.register.addresses import CodeConverter

register_converter(CodeConverter, "code")
